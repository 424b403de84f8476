package org.molten.discretizations.choice;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A method, as the choices that make it up. It is immutable. A topic that is pinned is not decided again: so a problem file overrides a rule,
 * and other grids and resumed runs keep the method of the first.
 */
public final class Choices {
    public static final Choices NONE = new Choices(List.of(), Map.of());

    private record Pin(String text, String because) {}

    private final List<Choice> made;
    private final Map<String, Pin> pins;

    private Choices(List<Choice> made, Map<String, Pin> pins) {
        this.made = made;
        this.pins = pins;
    }

    public Choices pin(Choice choice) {
        Map<String, Pin> more = new TreeMap<>(pins);
        more.put(choice.name(), new Pin(choice.text(), choice.because()));
        return new Choices(made, more);
    }

    /** Adds the topic's pinned value, or else the rule's. */
    public <T> Choices decide(Topic<T> topic, Supplier<Choice> rule) {
        Pin pin = pins.get(topic.name());
        Choice choice = pin == null ? rule.get() : topic.is(get(topic), "%s", pin.because);
        return pin(choice).and(choice);
    }

    /** Adds what follows from the request or from other choices, and so is never kept. */
    public Choices and(Choice choice) {
        return new Choices(Stream.concat(made.stream(), Stream.of(choice)).toList(), pins);
    }

    public boolean has(Topic<?> topic) {
        return pins.containsKey(topic.name());
    }

    public <T> T get(Topic<T> topic) {
        return topic.reader().apply(requireNonNull(pins.get(topic.name()), topic.name()).text);
    }

    /** The pins of these choices, and for other topics those of an earlier method. */
    public Choices keeping(Choices earlier) {
        Map<String, Pin> all = new TreeMap<>(earlier.pins);
        all.putAll(pins);
        return new Choices(List.of(), all);
    }

    public List<Choice> list() {
        return made;
    }

    /** The choices that another method has made otherwise. */
    public List<Choice> departuresFrom(Choices other) {
        return made.stream()
                .filter(choice -> other.pins.containsKey(choice.name())
                        && !other.pins.get(choice.name()).text.equals(choice.text()))
                .toList();
    }

    /** What is kept, with a line for each topic: its name, its value and the evidence, between tabs. */
    public String text() {
        return pins.entrySet().stream()
                .map(pin -> String.join("\t", pin.getKey(), pin.getValue().text, pin.getValue().because) + "\n")
                .collect(Collectors.joining());
    }

    public static Choices read(String text) {
        return new Choices(
                List.of(),
                text.lines()
                        .map(line -> line.split("\t", 3))
                        .collect(Collectors.toMap(words -> words[0], words -> new Pin(words[1], words[2]))));
    }
}
