package org.molten.solver;

/** Where to run: a back end's name or "auto", the number of its device, and the threads of the cpu back end. */
public record Hardware(String backend, int device, int threads) {
    public static Hardware of(String backend) {
        return new Hardware(backend, 0, Runtime.getRuntime().availableProcessors());
    }
}
