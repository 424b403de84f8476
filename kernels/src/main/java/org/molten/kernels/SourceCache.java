package org.molten.kernels;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/** Compiled kernels by their source text; the least recently used go first. */
public final class SourceCache<T> {
    private static final int LIMIT = 1024;

    private final Map<String, T> entries = new LinkedHashMap<>(16, 0.75f, true);

    public synchronized T get(String source, Function<String, T> compiler) {
        T compiled = entries.computeIfAbsent(source, compiler);
        if (entries.size() > LIMIT) {
            entries.remove(entries.keySet().iterator().next());
        }
        return compiled;
    }
}
