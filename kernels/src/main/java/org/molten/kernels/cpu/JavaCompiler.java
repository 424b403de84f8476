package org.molten.kernels.cpu;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.TreeMap;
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

        /** Defines each class of a bundle, and returns the first. */
        Class<?> define(byte[] bundle) {
            List<Class<?>> classes = new ArrayList<>();
            for (ByteBuffer rest = ByteBuffer.wrap(bundle); rest.hasRemaining(); ) {
                int length = rest.getInt();
                classes.add(defineClass(null, bundle, rest.position(), length));
                rest.position(rest.position() + length);
            }
            return classes.get(0);
        }
    }

    /** A class of its own, so that Janino is not loaded until it is needed. */
    private static final class Janino {
        /** The class and then those nested in it, each after its length. */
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
            Collection<byte[]> classes = new TreeMap<>(compiler.getBytecodes()).values();
            ByteBuffer bundle = ByteBuffer.allocate(classes.stream()
                    .mapToInt(code -> Integer.BYTES + code.length)
                    .sum());
            classes.forEach(code -> bundle.putInt(code.length).put(code));
            return bundle.array();
        }
    }

    private JavaCompiler() {}

    static Class<?> compile(String source, String kernelName) {
        String name = "Kernel_" + kernelName;
        return new Loader()
                .define(DiskCache.get("bundle " + LINKS + name + source, () -> Janino.compile(source, name)));
    }

    private static int fingerprint(String resource) {
        try (InputStream code = RowKernel.class.getResourceAsStream(resource)) {
            return Arrays.hashCode(requireNonNull(code).readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
