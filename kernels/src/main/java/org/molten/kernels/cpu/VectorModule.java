package org.molten.kernels.cpu;

/** Finds the JDK's incubating vector module, once. */
final class VectorModule {
    private static final String NAME = "jdk.incubator.vector";

    static final boolean PRESENT = load();

    private VectorModule() {}

    private static boolean load() {
        if (ModuleLayer.boot().findModule(NAME).isPresent()) {
            return true;
        }
        try {
            // Allowed by the command's manifest. It spares users the warning that --add-modules prints.
            Class.forName("jdk.internal.module.Modules")
                    .getMethod("loadModule", String.class)
                    .invoke(null, NAME);
            return true;
        } catch (ReflectiveOperationException | RuntimeException absent) {
            return false;
        }
    }
}
