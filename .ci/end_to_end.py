"""Tests whole processes: the archive, the launcher, files read by other programs, interruptions, and CUDA's failures."""
import glob
import json
import os
import random
import resource
import signal
import subprocess
import tempfile
import time
import unittest
import xml.etree.ElementTree as xml
from pathlib import Path

import numpy
import xarray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader, vtkXMLStructuredGridReader

ROOT = Path(__file__).resolve().parent.parent
MOLTEN = ROOT / "molten"
CHECKS = ROOT / "solver/src/test/resources/problems/checks"
LONG_RUN = [MOLTEN, "run", ROOT / "examples/kuramoto-sivashinsky.toml", "--cells", 2000, "--set", "domain.t=0,60", "--set", "output.formats=netcdf"]


def run(*command, status=0, env=None, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, env={**os.environ, **(env or {})}, **options)
    assert done.returncode == status, f"status {done.returncode} from {command}\n{done.stdout}\n{done.stderr}"
    return done


def start(*command):
    return subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True,
                            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))


def wait_for_frames(folder, count, process):
    """Each time takes 8 bytes after a header of 128."""
    while process.poll() is None and not ((folder / "t.npy").exists() and (folder / "t.npy").stat().st_size >= 128 + 8 * count):
        time.sleep(0.002)


class EndToEnd(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        run(MOLTEN, "--version")

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="a path with spaces ")))

    def test_the_archive_runs_the_main_job(self):
        run("unzip", "-q", ROOT / "cli/target/molten-0.1.0.zip", cwd=self.folder)
        home = self.folder / "molten-0.1.0"
        self.assertTrue((home / "bin/molten.cmd").exists())
        done = run(home / "bin/molten", "run", home / "examples/hot-spot-2d.toml", "--json", cwd=self.folder)
        self.assertEqual(done.stderr, "")
        self.assertLess(json.loads(done.stdout)["errors"]["u"]["max"], 2e-7)

    def test_another_project_needs_one_dependency(self):
        run("mvn", "-B", "-q", "install", "-Dmaven.test.skip", "-pl", "solver", "-am", cwd=ROOT)
        manual = (ROOT / "docs/java.md").read_text()
        dependency, program = (manual.split(f"```{kind}\n")[1].split("```")[0] for kind in ("xml", "java"))
        (self.folder / "Rod.java").write_text(program)
        (self.folder / "pom.xml").write_text(
            "<project><modelVersion>4.0.0</modelVersion><groupId>a</groupId><artifactId>b</artifactId><version>1</version>"
            f"<dependencies>{dependency}</dependencies></project>")
        run("mvn", "-B", "-q", "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath", "-Dmdep.outputFile=path", cwd=self.folder)
        done = run("java", "-ea", "-cp", (self.folder / "path").read_text(), "Rod.java", cwd=self.folder)
        self.assertEqual(done.stdout + done.stderr, "")

    def test_the_examples_run_quietly_on_each_jdk(self):
        homes = {Path(java).resolve().parents[1] for version in (17, 25) for java in glob.glob(f"/usr/lib/jvm/*{version}*/bin/java")}
        print("\nJDKs:", *sorted(home.name for home in homes))
        self.assertTrue(homes)
        for home in homes:
            self.assertEqual(run(MOLTEN, "devices", env={"JAVA_HOME": str(home)}).stderr, "")
            for example in (ROOT / "examples").glob("*.toml"):
                size = 12 if "z = [" in example.read_text() else 20 if "y = [" in example.read_text() or "theta = [" in example.read_text() else 300
                done = run(MOLTEN, "run", example, "--cells", size, "--rtol", 1e-3, "--json", env={"JAVA_HOME": str(home)})
                self.assertEqual([line for line in done.stderr.splitlines() if not line.startswith("warning: the grid ")], [], example)
                self.assertIn("SIMD", json.loads(done.stdout)["device"])

    def test_the_examples_raise_no_alarm_at_their_own_size(self):
        for example in (ROOT / "examples").glob("*.toml"):
            done = run(MOLTEN, "run", example, "--json")
            self.assertEqual((done.stderr, json.loads(done.stdout)["resolved"]), ("", True), example)

    def test_numpy_and_vtk_read_the_results(self):
        run(MOLTEN, "run", CHECKS / "mixed-derivative.toml", "--out", self.folder, "--set", "output.every=0.25",
            "--set", "exact.u=exp(-7*t)*sin(x + 2*y)", "--set", "output.formats='csv','vtk','png','gif'", "--set", "title=<b>&$x$</b>")
        t, x, y, u = (numpy.load(self.folder / f"{name}.npy") for name in "txyu")
        exact = lambda t, x, y: numpy.exp(-7 * t) * numpy.sin(x + 2 * y)
        numpy.testing.assert_allclose(u, exact(*numpy.meshgrid(t, x, y, indexing="ij")), atol=1e-6)
        rows = numpy.genfromtxt(self.folder / "solution.csv", delimiter=",", names=True)
        numpy.testing.assert_allclose(rows["u"], exact(rows["t"], rows["x"], rows["y"]), atol=1e-6)
        entries = xml.parse(self.folder / "solution.pvd").findall(".//DataSet")
        self.assertEqual([float(entry.get("timestep")) for entry in entries], [0, 0.25, 0.5])
        reader = vtkXMLRectilinearGridReader()
        reader.SetFileName(str(self.folder / entries[1].get("file")))
        reader.Update()
        numpy.testing.assert_array_equal(vtk_to_numpy(reader.GetOutput().GetYCoordinates()), y)
        numpy.testing.assert_array_equal(vtk_to_numpy(reader.GetOutput().GetPointData().GetArray("u")), u[1].T.ravel())
        self.assertEqual((self.folder / "u.gif").read_bytes()[:6], b"GIF89a")
        run(MOLTEN, "run", CHECKS / "schroedinger-phase.toml", "--out", self.folder / "complex")
        self.assertAlmostEqual(numpy.load(self.folder / "complex/psi.npy")[0, 50], (1 + 1j) / 2**0.5)

    def test_they_read_3d_results_too(self):
        run(MOLTEN, "run", CHECKS.parent / "core/brick.toml", "--out", self.folder, "--cells", "14x20x12", "--rtol", 1e-4,
            "--set", "output.formats='csv','vtk','png','gif'")
        t, x, y, z, u = (numpy.load(self.folder / f"{name}.npy") for name in "txyzu")
        exact = lambda t, x, y, z: numpy.sin(x + 2 * t) * numpy.cos(y - t) * numpy.exp(z / 2)
        numpy.testing.assert_allclose(u, exact(*numpy.meshgrid(t, x, y, z, indexing="ij")), atol=1e-3)
        rows = numpy.genfromtxt(self.folder / "solution.csv", delimiter=",", names=True)
        numpy.testing.assert_allclose(rows["u"], exact(*(rows[name] for name in "txyz")), atol=1e-3)
        reader = vtkXMLRectilinearGridReader()
        reader.SetFileName(str(self.folder / "solution_00001.vtr"))
        reader.Update()
        numpy.testing.assert_array_equal(vtk_to_numpy(reader.GetOutput().GetZCoordinates()), z)
        numpy.testing.assert_array_equal(vtk_to_numpy(reader.GetOutput().GetPointData().GetArray("u")), u[1].T.ravel())
        self.assertEqual((self.folder / "u.png").read_bytes()[1:4], b"PNG")

    def test_netcdf_reports_and_steps_are_read_back(self):
        run(MOLTEN, "run", CHECKS.parent / "language/disc.toml", "--out", self.folder, "--set", "output.formats='netcdf','png'", "--set", "output.every=0.25")
        with xarray.open_dataset(self.folder / "solution.nc") as data:
            numpy.testing.assert_allclose(data.u, numpy.exp(data.t + data.r * numpy.cos(data.theta)), atol=1e-5)
        self.assertIn("double u(t, r, theta)", run("ncdump", "-h", self.folder / "solution.nc").stdout)
        numpy.testing.assert_allclose(numpy.genfromtxt(self.folder / "reports.csv", delimiter=",", names=True)["area"], numpy.pi)
        self.assertEqual((self.folder / "reports.png").read_bytes()[1:4], b"PNG")
        run(MOLTEN, "run", CHECKS.parent / "language/option.toml", "--out", self.folder / "back", "--set", "output.times=0.25,1")
        self.assertEqual(list(numpy.load(self.folder / "back/t.npy")), [1, 0.25])
        run(MOLTEN, "run", ROOT / "examples/robertson.toml", "--out", self.folder / "ode")
        self.assertAlmostEqual(numpy.load(self.folder / "ode/steps/B.npy").max(), 3.65e-5, delta=1e-7)

    def test_a_disc_is_round_and_has_its_units(self):
        run(MOLTEN, "run", CHECKS.parent / "language/disc.toml", "--out", self.folder, "--set", "output.formats='netcdf','vtk'", "--set", "units.u=K", "--set", "units.r=m")
        with xarray.open_dataset(self.folder / "solution.nc") as data:
            self.assertEqual((data.u.units, data.r.units), ("K", "m"))
        last = xml.parse(self.folder / "solution.pvd").findall(".//DataSet")[-1]
        reader = vtkXMLStructuredGridReader()
        reader.SetFileName(str(self.folder / last.get("file")))
        reader.Update()
        x = vtk_to_numpy(reader.GetOutput().GetPoints().GetData())[:, 0]
        numpy.testing.assert_allclose(vtk_to_numpy(reader.GetOutput().GetPointData().GetArray("u")), numpy.exp(float(last.get("timestep")) + x), atol=1e-5)

    def test_a_noisy_log_is_named_as_the_cause_of_a_slow_run(self):
        noise = random.Random(1)
        (self.folder / "log.csv").write_text("".join(f"{k},{1 + noise.gauss(0, 0.002)}\n" for k in range(15000)))
        (self.folder / "p.toml").write_text("equations = 'u_t = f(t)'\ndomain.t = [0, 14999]\ninitial.u = 0\nlet.f.file = 'log.csv'")
        self.assertEqual(run(MOLTEN, "run", self.folder / "p.toml").stderr.count("noisy table"), 1)

    def test_a_ranks_share_of_the_memory(self):
        def ask(command, **env):
            return run("bash", "-euc", f'. "$0"; {command}', ROOT / "cli/src/dist/bin/memory.sh", env=env, cwd=self.folder).stdout.strip()
        self.assertEqual([ask("ranks_here", SLURM_STEP_TASKS_PER_NODE="2,4(x2),3", SLURM_NODEID=str(node)) for node in range(4)], ["2", "4", "4", "3"])
        self.assertEqual((ask("ranks_here"), ask("ranks_here", PALS_LOCAL_SIZE="8")), ("1", "8"))
        for name, text in {"proc/meminfo": "MemTotal: 1000 kB", "proc/self/cgroup": "0::/job/step", "groups/job/memory.max": "5000", "groups/job/step/memory.max": "max"}.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_text(text + "\n")
        self.assertEqual(ask("cgroup_limit proc groups"), "5000")

    def test_cuda_home_joins_the_library_path(self):
        for name in "bin", "lib64":
            (self.folder / name).mkdir()
        (self.folder / "bin/java").write_text('#!/bin/sh\necho "$LD_LIBRARY_PATH"\n')
        (self.folder / "bin/java").chmod(0o755)
        homes = {name: str(self.folder) for name in ("JAVA_HOME", "CUDA_HOME", "XDG_CACHE_HOME")}
        self.assertEqual(run(MOLTEN, "--version", env={**homes, "LD_LIBRARY_PATH": ""}).stdout.strip(), str(self.folder / "lib64"))

    def test_the_limits_of_an_opencl_device_are_kept(self):
        plate = [MOLTEN, "run", CHECKS / "mixed-derivative.toml", "--backend", "opencl", "--json"]
        small = json.loads(run(*plate, "--steps", 8, "--set", "solver.linear=multigrid", env={"POCL_MAX_WORK_GROUP_SIZE": "128"}).stdout)
        self.assertLess(small["errors"]["u"]["max"], 1e-3)
        self.assertIn("hold 64 items", run(*plate, env={"POCL_MAX_WORK_GROUP_SIZE": "64"}, status=4).stderr)
        self.assertIn("would fit", run(*plate, "--cells", 4000, env={"POCL_MEMORY_LIMIT": "1"}, status=2).stderr)

    def test_a_folder_takes_one_run_at_a_time(self):
        first = start(*LONG_RUN, "--set", "domain.t=0,1e4", "--out", self.folder, "--force")
        wait_for_frames(self.folder, 1, first)
        self.assertIn("another run", run(*LONG_RUN, "--out", self.folder, "--force", status=2).stderr)
        first.kill()
        first.communicate()
        run(*LONG_RUN, "--set", "domain.t=0,1", "--out", self.folder, "--force")

    def test_greek_names_and_a_damaged_cache(self):
        (self.folder / "angle.toml").write_text('equations = "θ_t = -θ"\ndomain.t = [0, 1]\ninitial."θ" = 1\noutput.formats = ["png", "csv", "netcdf"]', encoding="utf-8")
        plain = {"LC_ALL": "C", "XDG_CACHE_HOME": str(self.folder / "cache")}
        run(MOLTEN, "run", self.folder / "angle.toml", "--out", self.folder / "out", env=plain)
        self.assertAlmostEqual(numpy.load(self.folder / "out/θ.npy")[-1], numpy.exp(-1), delta=1e-6)
        archive, = (self.folder / "cache/molten").glob("*.jsa")
        whole = archive.read_bytes()
        archive.unlink()
        archive.write_bytes(whole[:len(whole) // 2])
        run(MOLTEN, "run", self.folder / "angle.toml", env=plain)
        self.assertGreater(archive.stat().st_size, 0.9 * len(whole))

    def test_an_interrupted_run_ends_on_the_same_bits(self):
        run(*LONG_RUN, "--out", self.folder / "whole")
        broken = self.folder / "broken"
        resume = [*LONG_RUN, "--out", broken, "--resume", "--checkpoint-seconds", 0]
        # A limit on file size fails writes as a full disk does.
        full = run(*resume, status=3, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)))
        self.assertIn("cannot write", full.stderr)
        moments = random.Random(1)
        for attempt in range(21):
            process = start(*resume)
            wait_for_frames(broken, 2 + 2 * attempt, process)
            time.sleep(moments.uniform(0, 0.03))
            process.send_signal(signal.SIGINT if attempt == 20 else signal.SIGKILL)
            said = process.communicate()[1]
            with xarray.open_dataset(broken / "solution.nc") as left:
                self.assertTrue(numpy.isfinite(left.u.values).all())
            self.assertEqual(process.returncode, 130 if attempt == 20 else -9, said)
        self.assertIn("--resume", said)
        run(*resume)
        for name in ("t.npy", "u.npy", "solution.nc"):
            self.assertEqual((broken / name).read_bytes(), (self.folder / "whole" / name).read_bytes())

    def test_cuda_failures_say_what_to_do(self):
        small = [MOLTEN, "run", CHECKS / "robin.toml", "--steps", 1, "--json"]
        emulate = ROOT / "native/emulate"
        for allocation in (1, 9, 40):
            done = run(emulate, *small, "--backend", "cuda", status=4, env={"MOLTEN_EMULATOR_FAIL_ALLOCATION": str(allocation)})
            self.assertIn("too little free memory", done.stderr)
        old = {"MOLTEN_EMULATOR_DRIVER_VERSION": "11080"}
        self.assertIn("driver 525", run(emulate, *small, "--backend", "cuda", status=4, env=old).stderr)
        fallback = run(emulate, *small, "--cells", 200_000, env=old)
        self.assertEqual((json.loads(fallback.stdout)["backend"], fallback.stderr.count("\n")), ("cpu", 1))
        self.assertEqual(json.loads(run(emulate, *small, "--cells", 200_000).stdout)["backend"], "cuda")
        (self.folder / "libcuda.so.1").symlink_to(ROOT / "native/build/libcuda.so.1")
        self.assertIn("NVRTC", run(*small, "--backend", "cuda", status=4, env={"LD_LIBRARY_PATH": str(self.folder)}).stderr)

    def test_each_fault_of_an_installation_is_named(self):
        small = [MOLTEN, "run", CHECKS / "robin.toml", "--steps", 1, "--backend", "cuda"]
        faults = {"INIT_STATUS=803": "restart the machine", "INIT_STATUS=34": "stub", "LOAD_STATUS=222": "driver is older than NVRTC",
                  "LOAD_STATUS=209": "architecture", "CAPABILITY=35": "sm_35", "COMPILE_STATUS=7": "libnvrtc-builtins"}
        for setting, cause in faults.items():
            done = run(ROOT / "native/emulate", "env", f"MOLTEN_EMULATOR_{setting}", f"MOLTEN_CACHE={self.folder}/{setting}", *small, status=4)
            self.assertIn(cause, done.stderr)
        said = lambda: run(*small, status=4, env={"LD_LIBRARY_PATH": str(self.folder)}).stderr
        for library in ("libcuda.so.1", "libnvrtc.so.12"):
            self.assertIn(f"({library}) was not found", said())
            (self.folder / library).symlink_to(ROOT / "native/build" / library)
        self.assertIn("(libcusparse.so.12) was not found", said())
        # A cuSPARSE that needs a function of nvJitLink, as NVIDIA's does; then an older nvJitLink, and then none.
        build = lambda name, source, *more: run("cc", "-shared", "-fPIC", f"-Wl,-soname,{name},--default-symver,-z,now", "-o", name, "-x", "c", "-", "-x", "none", *more,
                                                input=source, cwd=self.folder)
        build("libnvJitLink.so.12", "void __nvJitLinkCreate_12_6() {}")
        build("libcusparse.so.12", "void __nvJitLinkCreate_12_6(); void cusparseCreate() { __nvJitLinkCreate_12_6(); }", "./libnvJitLink.so.12")
        build("libnvJitLink.so.12", "void __nvJitLinkCreate_12_1() {}")
        self.assertIn("nvJitLink is older than cuSPARSE", said())
        (self.folder / "libnvJitLink.so.12").unlink()
        self.assertIn("nvJitLink (libnvJitLink.so.12), which cuSPARSE needs, was not found", said())

    def test_libraries_in_the_temporary_folder_are_never_loaded(self):
        planted = {f"lib{name}-12.6.0-linux-x86_64.so" for name in ("JCudaDriver", "JCudaRuntime", "JNvrtc", "JCusparse")} | {"libJOCL_2_0_6-linux-x86_64.so"}
        for name in planted:
            (self.folder / name).write_bytes((ROOT / "native/build/libcuda.so.1").read_bytes()[:9000])
        # A cache that others can write to is passed over as well.
        self.folder.chmod(0o1777)
        shared = ["env", f'JDK_JAVA_OPTIONS="-Djava.io.tmpdir={self.folder}"', f"MOLTEN_CACHE={self.folder}"]
        found = json.loads(run(ROOT / "native/emulate", *shared, MOLTEN, "devices", "--json").stdout)["devices"]
        self.assertEqual([device["available"] for device in found], [True] * 3)
        self.assertEqual({file.name for file in self.folder.iterdir()}, planted)

    def test_a_run_is_admitted_by_the_cards_free_memory(self):
        plate = [ROOT / "native/emulate", MOLTEN, "run", CHECKS / "mixed-derivative.toml", "--steps", 1, "--set", "domain.t=0,1e-6", "--json"]
        small = {"MOLTEN_EMULATOR_MEGABYTES": "24"}
        refusal = run(*plate, "--cells", 500, "--backend", "cuda", status=2, env=small).stderr
        self.assertIn("on the device", refusal)
        run(*plate, "--cells", refusal.split("--cells ")[1].split()[0], "--backend", "cuda", env=small)
        fallback = run(*plate, "--cells", 500, env=small)
        self.assertEqual(json.loads(fallback.stdout)["backend"], "cpu")
        self.assertIn("too little free memory", fallback.stderr)

    def test_a_wrong_result_of_gtsv2_is_caught(self):
        rod = [MOLTEN, "run", CHECKS.parent / "paper/heat.toml", "--set", "space.order=2", "--cells", 300, "--steps", 3, "--json"]
        error = lambda done: json.loads(done.stdout)["errors"]["u"]["max"]
        launches = set()
        for spoilt in "01":
            done = run(ROOT / "native/emulate", *rod, "--backend", "cuda", env={"MOLTEN_EMULATOR_SPOIL_GTSV": spoilt})
            self.assertAlmostEqual(error(done), error(run(*rod)), delta=1e-10)
            launches.add(json.loads(done.stdout)["launches"])
        self.assertEqual(len(launches), 2)


if __name__ == "__main__":
    unittest.main(verbosity=2)
