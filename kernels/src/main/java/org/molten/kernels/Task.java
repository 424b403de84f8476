package org.molten.kernels;

/** A kernel, and the box to run it on. */
public record Task(Kernel kernel, Box box) {}
