package org.molten.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.molten.cli.Result.molten;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExplainTest {
    @TempDir
    Path folder;

    private Path burgers(String diffusion) throws IOException {
        return Files.writeString(
                folder.resolve("burgers.toml"),
                "equations = 'u_t + u*u_x = " + diffusion
                        + "'\ndomain = { x = [0, '2*pi'], t = [0, 0.9], periodic = ['x'] }\ninitial.u = 'sin(x)'\nspace.cells = 64");
    }

    @Test
    void itGivesEachChoiceWithItsEvidenceAndKey() throws IOException {
        assertThat(molten("explain", burgers("0"), "--passes").out())
                .containsPattern("shock capturing +true +\\[space.shocks]\\s+along x .* 0.89\\d of the time")
                .contains("conservative form");
        assertThat(molten("explain", burgers("0"), "--json").keys())
                .contains(
                        "/choices[]/name text",
                        "/choices[]/value flag",
                        "/choices[]/because text",
                        "/choices[]/key text");
    }

    @Test
    void aResumedRunKeepsItsChoices() throws IOException {
        Path out = folder.resolve("out");
        assertThat(molten("run", burgers("0"), "--out", out, "--set", "domain.t=0,0.3", "--json")
                        .out())
                .contains("\"shocks\" : false");
        assertThat(molten("run", burgers("0"), "--out", out, "--resume", "--json")
                        .out())
                .contains("\"shocks\" : false");
        assertThat(molten("run", burgers("0"), "--json").out()).contains("\"shocks\" : true");
    }

    /** Alone, the two coarser grids would capture shocks. */
    @Test
    void convergeComparesOneMethod() throws IOException {
        assertThat(molten("converge", burgers("0.02*u_xx"), "--cells", "64,128,256", "--json")
                        .out())
                .contains("\"shocks\" : false")
                .doesNotContain("\"shocks\" : true");
    }
}
