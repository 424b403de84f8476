package org.molten.discretizations.choice;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A decision about the method, the evidence for it, and the problem file's key that pins it to this value, if there is one. */
public record Choice(
        String name, Object value, String because, @Nullable String key) {
    /** See {@link Topic#is}. */
    @SuppressWarnings("AnnotateFormatMethod") // The evidence is converted first.
    public static Choice of(String name, Object value, @Nullable String key, String because, Object... evidence) {
        return new Choice(
                name,
                value,
                String.format(
                        Locale.ROOT,
                        because,
                        Stream.of(evidence).map(Choice::rounded).toArray()),
                key);
    }

    private static Object rounded(Object fact) {
        return fact instanceof Double number
                ? Double.isFinite(number) ? String.format(Locale.ROOT, "%.3g", number) : "unbounded"
                : fact;
    }

    public String text() {
        return value instanceof List<?> list
                ? list.stream().map(String::valueOf).collect(Collectors.joining(", "))
                : value.toString();
    }
}
