package org.molten.kernels;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** Compiled kernels by their source text; the least recently used go first. */
public final class SourceCache<T> {
    private static final int LIMIT = 1024;
    private static final AtomicLong COMPILATIONS = new AtomicLong();

    private final Map<String, T> entries = new LinkedHashMap<>(16, 0.75f, true);

    public synchronized T get(String source, Function<String, T> compiler) {
        COMPILATIONS.addAndGet(entries.containsKey(source) ? 0 : 1);
        T compiled = entries.computeIfAbsent(source, compiler);
        if (entries.size() > LIMIT) {
            entries.remove(entries.keySet().iterator().next());
        }
        return compiled;
    }

    /** How many sources all caches have had to compile. */
    public static long compilations() {
        return COMPILATIONS.get();
    }
}
