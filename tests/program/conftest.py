import pytest

from harness import BUILD, MPI_ENVIRONMENT


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """Every test starts in an empty folder of its own."""
    work = tmp_path / "work"
    work.mkdir()
    monkeypatch.chdir(work)
    for name, value in MPI_ENVIRONMENT.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setenv("CENTRA_CACHE", str(BUILD / "test-cache"))
    # Two mpiruns that start together can trip over a shared session folder.
    monkeypatch.setenv("OMPI_MCA_orte_tmpdir_base", str(tmp_path))
