#include "models/statement.h"

#include <string.h>

#include "base/error.h"

static const Law gas[] = {
    {"mass", "rho", {"rho*u", "rho*v"}},
    {"momentum_x", "rho*u", {"rho*u^2 + p", "rho*u*v"}, "rho*gravity_x", {"stress_xx", "stress_xy"}},
    {"momentum_y", "rho*v", {"rho*u*v", "rho*v^2 + p"}, "rho*gravity_y", {"stress_xy", "stress_yy"}},
    {"energy",
     "E",
     {"u*(E + p)", "v*(E + p)"},
     "rho*(u*gravity_x + v*gravity_y)",
     {"u*stress_xx + v*stress_xy + conductivity*(p_x - p/rho*rho_x)/rho",
      "u*stress_xy + v*stress_yy + conductivity*(p_y - p/rho*rho_y)/rho"}},
    {0}};

static const char *const gas_definitions[][2] = {
    {"E", "p/(gamma - 1) + rho*(u^2 + v^2)/2"},
    {"expansion", "u_x + v_y + curvature*stretch"},
    {"stress_xx", "2*viscosity*(u_x - expansion/3)"},
    {"stress_yy", "2*viscosity*(v_y - expansion/3)"},
    {"stress_xy", "viscosity*(u_y + v_x)"},
    {"conductivity", "viscosity > 0 ? viscosity*gamma/((gamma - 1)*prandtl) : 0"},
    {0}};

static const char gas_hoop[] = "p - 2*viscosity*(stretch - expansion/3)";

static const Law mhd[] = {{"mass", "rho", {"rho*u", "rho*v"}},
                          {"momentum_x", "rho*u", {"rho*u^2 + P - Bx^2", "rho*u*v - Bx*By"}},
                          {"momentum_y", "rho*v", {"rho*u*v - Bx*By", "rho*v^2 + P - By^2"}},
                          {"momentum_z", "rho*w", {"rho*u*w - Bx*Bz", "rho*v*w - By*Bz"}},
                          {"energy", "E", {"u*(E + P) - Bx*work", "v*(E + P) - By*work"}},
                          {"Bx", "Bx", {NULL, "v*Bx - u*By"}},
                          {"By", "By", {"u*By - v*Bx", NULL}},
                          {"Bz", "Bz", {"u*Bz - w*Bx", "v*Bz - w*By"}},
                          {0}};

static const char *const mhd_definitions[][2] = {{"P", "p + (Bx^2 + By^2 + Bz^2)/2"},
                                                 {"E", "p/(gamma - 1) + rho*(u^2 + v^2 + w^2)/2 + (P - p)"},
                                                 {"work", "u*Bx + v*By + w*Bz"},
                                                 {0}};

static const Law water[] = {{"mass", "h", {"h*u", "h*v"}},
                            {"momentum_x", "h*u", {"h*u^2 + g*h^2/2", "h*u*v"}, "-g*h*b_x"},
                            {"momentum_y", "h*v", {"h*u*v", "h*v^2 + g*h^2/2"}, "-g*h*b_y"},
                            {0}};

static const Law burgers[] = {{"u", "u", {"u^2/2", "u^2/2"}, NULL, {"viscosity*u_x", "viscosity*u_y"}}, {0}};

static const Law advection[] = {
    {"u", "u", {"velocity_x*u", "velocity_y*u"}, NULL, {"viscosity*u_x", "viscosity*u_y"}}, {0}};

static const Statement statements[] = {{"euler.c", gas, gas_definitions, gas_hoop},
                                       {"navier_stokes.c", gas, gas_definitions, gas_hoop},
                                       {"mhd.c", mhd, mhd_definitions},
                                       {"shallow_water.c", water, NULL, "g*h^2/2"},
                                       {"burgers.c", burgers},
                                       {"advection.c", advection}};

const Statement *statement_find(const char *file) {
  for (int n = 0; file && n < COUNT_OF(statements); n++) {
    if (strcmp(statements[n].file, file) == 0) return &statements[n];
  }
  return NULL;
}
