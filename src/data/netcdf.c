/* Loads the module that reads netCDF's classic formats. Its library brings many others, which no other run
 * should wait for. */
#include <dlfcn.h>

#include "data/catalogue.h"

/* The run path of the program or library leads to the module. */
CentraStatus netcdf_catalogue(const char *path, Catalogue **catalogue) {
  void *handle = dlopen("libcentra_netcdf.so", RTLD_NOW | RTLD_LOCAL);
  REQUIRE(
      handle,
      "%s is a classic netCDF file, and the module for those does not load: %s. Build Centra with netCDF (on "
      "Debian, libnetcdf-dev), or convert the file with 'nccopy -k nc4'",
      path, dlerror());
  const NetcdfModule *module = dlsym(handle, "centra_netcdf");
  REQUIRE(module && module->version == NETCDF_MODULE_VERSION,
          "libcentra_netcdf.so belongs to another version of Centra");
  module->connect(error_record);
  return module->open(path, catalogue);
}
