package org.molten.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.molten.discretizations.grid.Layout;
import org.molten.discretizations.grid.Partition;
import org.molten.kernels.Box;
import org.molten.kernels.Device;
import org.molten.kernels.Ranks;
import org.molten.kernels.backends.Backends;
import org.molten.kernels.cpu.CpuBackend;
import org.molten.solver.archive.Blocks;
import org.molten.solver.archive.Values;
import org.molten.solver.input.Settings;
import org.molten.solver.study.Request;
import org.molten.solver.study.Study;
import org.molten.solver.study.Verdict;

/** Ranks that share a grid reach the right answer, and the one that a single process does. */
class SharedGridTest {
    private static final String PLATE = """
            equations = "u_t + u_x = dx((1 + x*y)*u_x) + u_yy + u_xy/3 - u^3"
            domain = { x = [0, 1], y = [0, 1], t = [0, 0.1] }
            initial.u = "cos(2*pi*x)*cos(2*pi*y)"
            boundary = { left = "u = cos(2*pi*y)", all = "u_n = 0" }
            space.cells = [26, 19]
            time.steps = 2
            """;
    private static final String RING = """
            equations = ["1i*u_t = -u_xx + abs(u)^2*u"]
            domain = { x = [0, 1], t = [0, 0.01], periodic = ["x"] }
            initial.u = "exp(2i*pi*x) + cos(4*pi*x)/2"
            space.cells = 67
            time.steps = 3
            """;

    private record Run(
            int ranks, double[] values, String preconditioner, long linearIterations, List<String> warnings) {}

    private static Hardware among(Ranks ranks) {
        return new Hardware("cpu", 0, 1).among(ranks, 0);
    }

    private static Run run(Settings settings, int count) {
        return ThreadRanks.run(count, ranks -> {
            Verdict verdict = Study.run(new Request(settings, among(ranks)), run -> run);
            Frame last = verdict.outcome().last();
            double[] values = Blocks.share(last.grid(), Values.of(last.state())).toArray();
            last.grid().ranks().sum(values);
            return new Run(
                    last.grid().ranks().size(),
                    values,
                    verdict.outcome().work().strategy().preconditionerName(),
                    verdict.outcome().work().linearIterations(),
                    verdict.warnings());
        });
    }

    private static Run assertAsAlone(Settings settings, int count) {
        Run alone = run(settings, 1);
        Run shared = run(settings, count);
        assertThat(shared.ranks).isEqualTo(count);
        assertThat(shared.values)
                .containsExactly(
                        alone.values,
                        within(1e-7
                                * Arrays.stream(alone.values)
                                        .map(Math::abs)
                                        .max()
                                        .orElseThrow()));
        assertThat(shared.warnings).isEqualTo(alone.warnings);
        // Each rank has an incomplete factorisation of its own block.
        if (!shared.preconditioner.equals("ilu0")) {
            assertThat((double) shared.linearIterations).isLessThanOrEqualTo(1.2 * alone.linearIterations);
        }
        return shared;
    }

    static List<String> problems() throws IOException {
        return Expectations.folder("ranks");
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("problems")
    void engineersProblemsAreRight(String name) {
        ThreadRanks.run(2 + name.length() % 3, ranks -> {
            assertThatCode(() -> Expectations.check(name, among(ranks))).doesNotThrowAnyException();
            return null;
        });
    }

    @Test
    void bandsAndMultigridSpanTheRanks() {
        assertAsAlone(Fixtures.text(RING), 3);
        assertAsAlone(Fixtures.text(PLATE), 4);
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "2 | solver.linear=banded",
                "4 | solver.preconditioner=dissection",
                "3 | solver.preconditioner=ilu0",
                "2 | solver.linear=bicgstab;solver.preconditioner=jacobi",
                "4 | space.cells=161,150;time.steps=1",
                "3 | space.cells=50,17;space.order=8",
                "2 | space.cells=14,13;space.order=2;time.scheme=erk-7-4-4;time.steps=100"
            })
    void everySolverIsShared(int count, String assignments) {
        assertAsAlone(Fixtures.text(PLATE, assignments.split(";")), count);
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"ranks/stirred-dye, 4", "ranks/buried-pipe, 4", "ranks/dam-break, 3"})
    void noiseJumpsAndShocksDoNotSeeTheCuts(String name, int count) {
        assertAsAlone(Fixtures.file(name), count);
    }

    @Test
    void theGridCheckObjectsToTheSamePlace() {
        assertThat(assertAsAlone(Fixtures.file("ranks/quenched-bar", "domain.t=0,3", "space.cells=50"), 3).warnings)
                .anyMatch(text -> text.contains("too coarse"));
    }

    @Test
    void aFailureNamesItsPlaceOnAnyRank() {
        Settings root = Fixtures.text("""
                equations = "u_t = u_xx/1000 - 2*sqrt(u) - x^8"
                domain = { x = [0, 1], t = [0, 1] }
                initial.u = "0.95 - x"
                boundary.all = "u_x = 0"
                space.cells = 30
                """);
        String alone = catchThrowable(() -> run(root, 1)).getMessage();
        assertThat(alone).contains("sqrt(u)", "x = 0.9");
        assertThatThrownBy(() -> run(root, 3)).hasMessage(alone);
    }

    @Test
    void aTinyGridStaysWhole() {
        assertThat(run(Fixtures.text(RING, "space.cells=20"), 3).ranks).isEqualTo(1);
    }

    @Test
    void blocksCoverTheGridOnceWithShortCuts() {
        Partition partition = ThreadRanks.run(12, ranks -> Partition.best(Box.of(50, 25, 101), ranks, 8));
        assertThat(Layout.eachAxis(partition::parts)).containsExactly(2, 1, 6);
        assertThat(IntStream.range(0, 12)
                        .mapToLong(rank -> partition.box(rank).size())
                        .sum())
                .isEqualTo(50 * 25 * 101);
        Layout.forEachPoint(
                Box.of(50, 1, 101),
                (i, j, k) -> assertThat(partition.box(partition.owner(i, j, k)).contains(i, j, k))
                        .isTrue());
    }

    @Test
    void extremesKeepNotANumberAndSigns() {
        double[] joined = ThreadRanks.run(3, ranks -> {
            double[] own = {
                -1.0 - ranks.rank(), ranks.rank() == 1 ? Double.NaN : Double.POSITIVE_INFINITY, ranks.rank() - 1.5
            };
            ranks.greatest(own);
            return own;
        });
        assertThat(Arrays.toString(joined)).isEqualTo("[-1.0, NaN, 0.5]");
    }

    @Test
    void ranksOfOneMachineTakeItsCardsInTurn() {
        List<Backends.Offer> offers = Stream.of("card 0", "card 1", "processor")
                .map(name -> new Backends.Offer(name, name, name.startsWith("card"), "", null))
                .toList();
        assertThat(IntStream.range(0, 3)
                        .mapToObj(turn -> new Backends.Choice(0, turn)
                                .among(offers)
                                .orElseThrow()
                                .name()))
                .containsExactly("card 0", "card 1", "card 0");
    }

    /** Both ranks see one card for CUDA, and the second finds it busy if {@code busy}. */
    private static Device withCard(Ranks ranks, boolean busy, List<String> notes) {
        Supplier<Device> processor = () -> new Device(new CpuBackend(1));
        Backends.Offer card =
                new Backends.Offer("stand-in", "bus 1", true, busy && ranks.rank() == 1 ? "it is busy" : "", processor);
        Map<String, List<Backends.Offer>> offers = Map.of(
                "cuda",
                List.of(card),
                "opencl",
                List.of(),
                "cpu",
                List.of(new Backends.Offer("processor", "", false, "", processor)));
        return Backends.open(
                "auto",
                new Backends.Choice(0, ranks.rank()),
                name -> new Backends.Survey(offers.get(name), ""),
                new Backends.Demand(1_000_000, device -> true),
                ranks,
                notes::add);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void ranksAgreeOnACardAndDivideItsMemory(boolean busy) {
        ThreadRanks.run(2, ranks -> {
            List<String> notes = new ArrayList<>();
            try (Device device = withCard(ranks, busy, notes);
                    Device whole = new Device(new CpuBackend(1))) {
                assertThat(device.capacity()).isEqualTo(whole.capacity() / (busy ? 1 : 2));
            }
            assertThat(notes)
                    .isEqualTo(busy ? List.of("on rank 1, stand-in is not used through cuda: it is busy") : List.of());

            return notes;
        });
    }
}
