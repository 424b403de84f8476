package org.molten.discretizations.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LanguageTest {
    private static Scope scope() {
        return new Scope(Geometry.cartesian(1), false, List.of("u"));
    }

    private static Text text(String value) {
        return new Text(value, new Position("file", 3, 10));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "1/2 | 0.5",
                "-2^2 | -4",
                "2^3^2 | 512",
                "2**-2 | 0.25",
                "2*-3 | -6",
                "1 - 2 - 3 | -4",
                "1 < 2 and not 3 < 2 | 1",
                "3 > 2 > 1 | 1",
                "0 or 1 == 2 | 0",
                "if(pi > 3, 7, 8) | 7",
                "mod(-1, 3) | 2",
                "heaviside(0) | 0.5",
                "max(1, 5, 2) | 5",
                "re(1i^2) | -1",
                "abs(3 + 4j) | 5",
                "im(exp(1i*pi/2)) | 1",
                "re(conj(1 + 2i)*(1 + 2i)) | 5",
                "erf(1) + erfc(1) | 1",
                "np.sqrt(4) .* 3 | 6",
                "1 − 3 | -2",
                "1-1-1-1-1-1-1-1-1-1+5-1 | -4",
                "1024/2/2/2/2/2/2/2/2*3/2 | 6"
            })
    void evaluates(String expression, double value) {
        assertThat(scope().number(text(expression))).isCloseTo(value, within(1e-15));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "2x | 3:11 | write 2*x",
                "u'' | 3:11 | u_xx",
                "du/dt | 3:10 | u_t",
                "sin(x | 3:13 | never closed",
                "1 + | 3:13 | missing term",
                "sinn(x) | 3:10 | did you mean",
                "u_y | 3:10 | no y axis",
                "u_tt | 3:10 | derivative in time is too high",
                "1 + kappa | 3:14 | define it in [let]",
                "dx(u_xxxx) | 3:10 | above the fourth",
                "sin(1, 2) | 3:10 | takes 1 argument",
                "1i < 2 | 3:13 | needs a real value"
            })
    void namesThePlaceAndTheRemedy(String expression, String place, String remedy) {
        assertThatThrownBy(() -> scope().expression(text(expression)))
                .hasMessageStartingWith("file:" + place)
                .hasMessageContaining(remedy);
    }

    @Test
    void definitionsComeInAnyOrderAndAnyNumber() {
        Map<String, Text> definitions = new LinkedHashMap<>();
        for (int k = 5000; k > 0; k--) {
            definitions.put("ν" + k, text("ν" + (k - 1) + " + gamma"));
        }
        definitions.putAll(Map.of("ν0", text("0"), "gamma", text("E"), "E", text("2")));
        Scope scope = scope();
        scope.define(definitions, Set.of());
        assertThat(scope.number(text("ν5000"))).isEqualTo(10_000);
    }

    @Test
    void limits() {
        assertThatThrownBy(() -> scope().define(Map.of("a", text("b"), "b", text("2*a")), Set.of()))
                .hasMessageContaining("circular");
        assertThat(scope().number(text("(".repeat(200) + "1" + ")".repeat(200))))
                .isOne();
        assertThatThrownBy(() -> scope().number(text("(".repeat(201) + "1" + ")".repeat(201))))
                .hasMessageContaining("200 deep");
        assertThat(scope().number(text("1 + ".repeat(50_000) + "0"))).isEqualTo(50_000);
        assertThatThrownBy(() -> scope().expression(text("dx(".repeat(100) + "exp(sin(x))/(1 + x)" + ")".repeat(100))))
                .hasMessageContaining("expands");
    }

    @Property(seed = "1", tries = 3000)
    void anyInputGivesAValueOrAClearError(@ForAll long seed) {
        String[] pieces =
                "u u_x u_t x t 1 2.5e3 1i ( ( ) ) + - * / ^ , < = and not if dx laplace sin max . ' \n é 1e999"
                        .split(" ");
        String input = new Random(seed)
                .ints(1 + Math.floorMod(seed, 9), 0, pieces.length)
                .mapToObj(k -> pieces[k])
                .collect(Collectors.joining(" "));
        try {
            assertThat(scope().sides(text(input))).isNotEmpty();
        } catch (InputException e) {
            assertThat(e).hasMessageStartingWith("file:");
        }
    }
}
