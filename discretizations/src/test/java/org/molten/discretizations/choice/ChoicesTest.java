package org.molten.discretizations.choice;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ChoicesTest {
    private static final Topic<List<String>> NAMES = Topic.list("names", null);
    private static final Choices FIRST = Choices.NONE
            .decide(ShockRule.SHOCKS, () -> ShockRule.SHOCKS.is(true, "Péclet %s", 12.345))
            .decide(NAMES, () -> NAMES.is(List.of("a", "b"), ""))
            .and(new Choice("cells", 5, "", null));

    @Test
    void aKeptChoiceIsNotDecidedAgainEvenAfterItWasStored() {
        Choices kept = Choices.NONE.keeping(Choices.read(FIRST.text())).decide(ShockRule.SHOCKS, () -> {
            throw new AssertionError();
        });
        assertThat(kept.list()).containsExactly(new Choice("shock capturing", true, "Péclet 12.3", "space.shocks"));
        assertThat(kept.get(NAMES)).containsExactly("a", "b");
        assertThat(FIRST.text()).doesNotContain("cells");
    }

    @Test
    void aFileOverridesAnEarlierMethod() {
        Choices file = Choices.NONE.pin(ShockRule.SHOCKS.is(false, "given")).keeping(FIRST);
        assertThat(file.get(ShockRule.SHOCKS)).isFalse();
        assertThat(FIRST.departuresFrom(file)).extracting(Choice::name).containsExactly("shock capturing");
    }
}
