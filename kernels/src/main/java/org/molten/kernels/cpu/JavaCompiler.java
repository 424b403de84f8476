package org.molten.kernels.cpu;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import org.codehaus.commons.compiler.CompileException;
import org.codehaus.janino.ClassBodyEvaluator;
import org.molten.kernels.DeviceException;
import org.molten.kernels.DiskCache;

/** Turns a kernel's source into a class. The bytecode is kept on disk, since starting the compiler takes half a second. */
final class JavaCompiler {
    /** Bytecode is good for as long as the classes that it links to stay the same. */
    private static final String LINKS = fingerprint("RowKernel.class") + " " + fingerprint("RowKernel$Frame.class");

    private static final class Loader extends ClassLoader {
        Loader() {
            super(RowKernel.class.getClassLoader());
        }

        Class<?> define(String name, byte[] code) {
            return defineClass(name, code, 0, code.length);
        }
    }

    /** A class of its own, so that Janino is not loaded until it is needed. */
    private static final class Janino {
        static byte[] compile(String source, String name) {
            ClassBodyEvaluator compiler = new ClassBodyEvaluator();
            compiler.setParentClassLoader(RowKernel.class.getClassLoader());
            compiler.setExtendedClass(RowKernel.class);
            compiler.setClassName(name);
            try {
                compiler.cook(source);
            } catch (CompileException e) {
                throw new DeviceException(name + " did not compile: " + e.getMessage(), e);
            }
            return requireNonNull(compiler.getBytecodes().get(name));
        }
    }

    private JavaCompiler() {}

    static Class<?> compile(String source, String kernelName) {
        String name = "Kernel_" + kernelName;
        return new Loader().define(name, DiskCache.get(LINKS + name + source, () -> Janino.compile(source, name)));
    }

    private static int fingerprint(String resource) {
        try (InputStream code = RowKernel.class.getResourceAsStream(resource)) {
            return Arrays.hashCode(requireNonNull(code).readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
