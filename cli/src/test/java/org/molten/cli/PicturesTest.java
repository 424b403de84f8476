package org.molten.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PicturesTest {
    @TempDir
    Path folder;

    private BufferedImage draw(String problem, String picture) throws IOException {
        Path file =
                Files.writeString(folder.resolve("p.toml"), "title = 'A title'\noutput.formats = ['png']\n" + problem);
        Result result = Result.molten("run", file, "--out", folder.resolve("out"));
        assertThat(result.status()).as(result.err()).isZero();
        return ImageIO.read(folder.resolve("out").resolve(picture).toFile());
    }

    private static boolean isColoured(int rgb) {
        return Math.abs((rgb >> 16 & 255) - (rgb & 255)) > 10 || Math.abs((rgb >> 8 & 255) - (rgb & 255)) > 10;
    }

    @Test
    void aDomainKeepsItsProportions() throws IOException {
        BufferedImage image = draw(
                "equations = 'u_t = 0'\ndomain = { x = [0, 3], y = [0, 1], t = [0, 1] }\ninitial.u = 'x'\nspace.cells = 8",
                "u.png");
        long height = IntStream.range(0, image.getHeight())
                .filter(y -> isColoured(image.getRGB(image.getWidth() / 2, y)))
                .count();
        long width = IntStream.range(0, image.getWidth())
                .dropWhile(x -> !isColoured(image.getRGB(x, image.getHeight() / 2)))
                .takeWhile(x -> isColoured(image.getRGB(x, image.getHeight() / 2)))
                .count();
        assertThat((double) width / height).isCloseTo(3, within(0.05));
    }

    @Test
    void everyReportIsDrawnUnderTheTitleAndManyFramesMakeAMap() throws IOException {
        String reports = IntStream.range(0, 13)
                .mapToObj(k -> "report.r" + k + " = 't'\n")
                .collect(Collectors.joining());
        BufferedImage image = draw(
                "equations = 'u_t = x'\ndomain = { x = [0, 1], t = [0, 1] }\ninitial.u = 0\noutput.every = 0.1\n"
                        + reports,
                "reports.png");
        assertThat(image.getHeight()).isGreaterThan(5 * 440);
        assertThat(IntStream.range(0, image.getWidth()).anyMatch(x -> image.getRGB(x, 18) != -1))
                .isTrue();
        assertThat(folder.resolve("out/u-xt.png")).exists();
    }

    @Test
    void anUnknownThatIsOneNumberIsDrawnAgainstTime() throws IOException {
        BufferedImage image = draw(
                "equations = ['u_t = x', 'c_t = mean(u)']\ndomain = { x = [0, 1], t = [0, 1] }\ninitial = { u = 0, c = 0 }\noutput.every = 0.1",
                "c.png");
        // Profiles would be six level lines, and a history rises through every height.
        assertThat(IntStream.range(100, 400))
                .allMatch(y -> IntStream.range(0, image.getWidth()).anyMatch(x -> isColoured(image.getRGB(x, y))));
        assertThat(folder.resolve("out/c-xt.png")).doesNotExist();
    }

    @Test
    void aUnitNeedsSomethingToLabel() throws IOException {
        Path file = Files.writeString(
                folder.resolve("p.toml"), "equations = 'u_t = 1'\ndomain.t = [0, 1]\ninitial.u = 0\nunits.v = 'K'");
        assertThat(Result.molten("run", file).err()).contains("'v' is no axis, unknown or report");
    }
}
