"""Tests the command under MPI, on this machine alone. MPIRUN names another launcher than mpirun."""
import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import numpy

from end_to_end import MOLTEN, ROOT, run, start, wait_for_frames

os.environ.update(OMPI_MCA_btl="self,vader", OMPI_MCA_pml="ob1", OMPI_MCA_oob_tcp_if_include="lo", OMPI_MCA_rmaps_base_oversubscribe="1",
                  OMPI_MCA_hwloc_base_binding_policy="none", OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1", UCX_TLS="self,sm")
PROBLEMS = ROOT / "solver/src/test/resources/problems"
PLATE = [MOLTEN, "run", PROBLEMS / "checks/mixed-derivative.toml", "--json"]
LOOP = [MOLTEN, "run", PROBLEMS / "ranks/loop-reactor.toml", "--set", "output.formats=npy"]
# Seconds within which all ranks must have ended, once one has failed.
PROMPTLY = 15


def on(ranks, *command):
    return [os.environ.get("MPIRUN", "mpirun"), "-n", ranks, *command]


def processes(folder):
    """The Java processes that write into a folder."""
    listed = subprocess.run(["pgrep", "-f", f"java .*{folder}"], capture_output=True, text=True).stdout
    return [int(number) for number in listed.split()]


class Ranks(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_the_files_are_those_of_one_process(self):
        block = [MOLTEN, "run", PROBLEMS / "ranks/concrete-block.toml", "--cells", "16x18x17", "--steps", 3, "--set", "boundary.all=T = 40", "--json"]
        block += ["--set", "output.every=1200", "--set", "output.formats=['netcdf', 'vtk', 'csv', 'png']", "--set", "report.centre=T(0.2, 0.1, 0.1)"]
        alone = json.loads(run(*block, "--out", self.folder / "alone").stdout)
        shared = json.loads(run(*on(4, *block, "--out", self.folder / "shared")).stdout)
        self.assertEqual((alone["ranks"], shared["ranks"]), (1, 4))
        self.assertEqual(shared["linear_iterations"], alone["linear_iterations"])
        self.assertAlmostEqual(shared["reports"]["centre"], alone["reports"]["centre"], delta=1e-12)
        self.assertEqual(*({file.name for file in (self.folder / name).iterdir()} for name in ("alone", "shared")))
        # Multigrid takes no sum over the grid, so not a bit differs.
        for name in ("t.npy", "T.npy", "solution.nc", "solution.csv", "solution_00003.vtr", "T.png"):
            self.assertEqual((self.folder / "shared" / name).read_bytes(), (self.folder / "alone" / name).read_bytes(), name)

    def test_devices_send_only_halos_to_the_host(self):
        small = [*PLATE, "--cells", "31x24", "--steps", 1, "--set", "domain.t=0,0.01"]
        right = json.loads(run(*small).stdout)["errors"]["u"]["max"]
        for wrapper, backend in (([], "opencl"), ([ROOT / "native/emulate"], "cuda")):
            done = json.loads(run(*wrapper, *on(2, *small, "--backend", backend)).stdout)
            self.assertEqual((done["backend"], done["ranks"], done["array_transfers"]), (backend, 2, 0))
            self.assertAlmostEqual(done["errors"]["u"]["max"], right, delta=1e-9)

    def test_what_cannot_be_shared_runs_once(self):
        done = run(*on(2, MOLTEN, "run", ROOT / "examples/robertson.toml", "--json"))
        self.assertEqual(json.loads(done.stdout)["ranks"], 1)
        self.assertEqual(done.stderr.count("runs on one rank of the 2"), 1)

    def stop(self, ranks, command, frames, how):
        """Starts a run, stops one of its ranks after some frames, and returns what it said."""
        process = start(*on(ranks, *command))
        wait_for_frames(self.folder, frames, process)
        os.kill(processes(self.folder)[-1], how)
        said = process.communicate(timeout=PROMPTLY)[1]
        self.assertNotEqual(process.returncode, 0)
        deadline = time.time() + PROMPTLY
        while processes(self.folder) and time.time() < deadline:
            time.sleep(0.05)
        self.assertEqual(processes(self.folder), [])
        return said

    def test_a_run_survives_faults_and_goes_on_on_other_ranks(self):
        resume = [*LOOP, "--steps", 400, "--set", "output.every=0.3", "--out", self.folder, "--resume", "--checkpoint-seconds", 0]
        self.stop(2, resume, 5, signal.SIGKILL)
        self.assertEqual(self.stop(3, resume, 20, signal.SIGTERM).count("--resume"), 1)
        # Every write to this device fails as on a full disk.
        (self.folder / "checkpoint.bin.part").symlink_to("/dev/full")
        self.assertEqual(run(*on(2, *resume), status=3, timeout=PROMPTLY).stderr.count("cannot write"), 1)
        run(*resume)
        t, x, a = (numpy.load(self.folder / f"{name}.npy") for name in "txa")
        t = t[:, None]
        self.assertEqual(len(t), 101)
        numpy.testing.assert_allclose(a, numpy.exp(-0.02 * t) * (1 + numpy.exp(-2e-3 * numpy.pi**2 * t) * numpy.cos(numpy.pi * (x - 0.1 * t))), atol=1e-6)

    def test_one_ranks_own_failure_ends_all(self):
        done = run(*on(1, *LOOP), ":", "-n", 1, *LOOP, "--backend", "opencl", "--device", 99, status=2)
        self.assertEqual(done.stderr.count("different options"), 1)
        broken = ["env", "OCL_ICD_VENDORS=/nonexistent"]
        done = run(*on(1, *LOOP, "--backend", "opencl"), ":", "-n", 1, *broken, *LOOP, "--backend", "opencl", status=4, timeout=2 * PROMPTLY)
        self.assertEqual(done.stderr.count("on rank 1: the opencl back end is not available"), 1)


if __name__ == "__main__":
    unittest.main(verbosity=2)
