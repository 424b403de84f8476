package org.molten.discretizations.choice;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Something about the method that must be decided. {@code key} pins it in a problem file, and {@code reader} reads back a value's {@link Choice#text}. */
public record Topic<T>(String name, @Nullable String key, Function<String, T> reader) {
    public static Topic<Boolean> flag(String name, @Nullable String key) {
        return new Topic<>(name, key, Boolean::valueOf);
    }

    public static Topic<List<String>> list(String name, @Nullable String key) {
        return new Topic<>(name, key, text -> text.isEmpty() ? List.of() : List.of(text.split(", ")));
    }

    /** {@code because} is a format for the {@code evidence}, whose real numbers are given to three digits. */
    public Choice is(T value, String because, Object... evidence) {
        return Choice.of(name, value, key, because, evidence);
    }
}
