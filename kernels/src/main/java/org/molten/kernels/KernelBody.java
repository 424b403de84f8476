package org.molten.kernels;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;
import org.molten.kernels.expr.StepFunction;

/**
 * A kernel as statements that Java, OpenCL C and CUDA C all accept. They use the arrays {@code a0, a1, …}, the
 * scalars {@code r0, …}, the row offsets {@code o0, …}, the ints {@code n0, …} and the values {@code v0, …}.
 */
public final class KernelBody {
    /** How values and arguments are written. The default is the variables named above. */
    public interface Naming {
        default String value(int number) {
            return "v" + number;
        }

        /** What stands before a value where it is first set. */
        default String declaration(NumberType type) {
            return type.keyword() + " ";
        }

        default String scalar(int number) {
            return "r" + number;
        }

        default String offset(int number) {
            return "o" + number;
        }

        default String constant(int number) {
            return "n" + number;
        }
    }

    /** Offset {@code rowStride·j + layerStride·k + base} of the current row. */
    private record Offset(int rowStride, int layerStride, int base) {}

    public static final int OFFSET_INTS = 3;
    private static final Naming VARIABLES = new Naming() {};

    private static final String SEARCH = """
            int low = 0;
            int high = count;
            while (high - low > 1) {
                int middle = (low + high) / 2;
                if (argument >= knots[middle]) { low = middle; } else { high = middle; }
            }
            value = argument >= knots[0] && argument <= knots[count] ? low : -1;
            """;

    private final Kernel kernel;
    private final Device device;
    private final Naming naming;
    private final Set<ArrayRef> written = new HashSet<>();
    private final NumberType precision;
    private final Map<ArrayRef, Integer> arrays = new LinkedHashMap<>();
    private final Map<Scalar, Integer> scalars = new LinkedHashMap<>();
    private final Map<Offset, Integer> offsets = new LinkedHashMap<>();
    private final List<Integer> ints = new ArrayList<>();
    private final Map<Expr, String> names = new HashMap<>();
    private final List<String> statements = new ArrayList<>();

    public KernelBody(Kernel kernel, Device device) {
        this(kernel, device, VARIABLES);
    }

    private KernelBody(Kernel kernel, Device device, Naming naming) {
        this.kernel = kernel;
        this.device = device;
        this.naming = naming;
        kernel.stores().forEach(store -> written.add(store.target().array()));
        precision = kernel.precision();
        kernel.scripts().forEach(script -> statements.add("{\n" + resolve(script) + "}"));
        kernel.nodes().forEach(this::define);
        kernel.stores()
                .forEach(store -> statements.add(access(store.target()) + " = "
                        + narrowed(store.target().array().type(), name(store.value())) + ";"));
    }

    /** The same kernel, with the same arguments in the same order. */
    public KernelBody renamed(Naming other) {
        return new KernelBody(kernel, device, other);
    }

    private static String narrowed(NumberType type, String value) {
        return type == NumberType.FLOAT ? "((float) " + value + ")" : value;
    }

    private void define(Expr node) {
        if (node.isConstant()) {
            names.put(node, narrowed(precision, literal(node.value())));
            return;
        }
        String piece = node.data() instanceof StepFunction function ? piece(function, node.operand(0)) : "";
        String name = naming.value(names.size());
        names.put(node, name);
        if (node.data() instanceof Script script) {
            statements.add(block(name, resolve(script)));
        } else if (node.data() instanceof StepFunction function) {
            statements.add(block(
                    name,
                    resolve(new Script("value = piece < 0.0 ? NAN : values[(int) piece];\n")
                            .withSource("piece", piece)
                            .with("values", device.constant(function.values())))));
        } else {
            statements.add(naming.declaration(precision) + name + " = " + formula(node) + ";");
        }
    }

    /** The coefficients of one table share their knots, and so one search. */
    private String piece(StepFunction function, Expr argument) {
        return names.computeIfAbsent(Expr.leaf(List.of(function.knots(), argument)), unused -> {
            String name = naming.value(names.size());
            statements.add(block(
                    name,
                    resolve(new Script(SEARCH)
                            .withSource("argument", name(argument))
                            .with("knots", device.constant(function.knots()))
                            .with("count", function.values().length))));
            return name;
        });
    }

    private String block(String name, String code) {
        return naming.declaration(NumberType.DOUBLE) + name + " = 0.0; {\ndouble value = 0.0;\n" + code + name
                + " = value;\n}";
    }

    private String formula(Expr node) {
        if (node.data() instanceof Element element) {
            return access(element);
        }
        if (node.data() instanceof Scalar scalar) {
            return narrowed(precision, naming.scalar(number(scalars, scalar)));
        }
        if (node.op() == Op.LEAF) {
            throw new IllegalArgumentException("a kernel cannot read " + node.data());
        }
        return node.op().source(node.operands().stream().map(this::name).toList());
    }

    /** Replaces the bound names. A regular expression would take a tenth of a small run, since this code is cold. */
    private String resolve(Script script) {
        Map<String, String> resolved = new HashMap<>();
        char[] text = script.text().toCharArray();
        StringBuilder code = new StringBuilder(text.length);
        int copied = 0;
        for (int start = 0, end = 0; start < text.length; start = ++end) {
            while (end < text.length && isInWord(text[end])) {
                end++;
            }
            String name = end > start ? new String(text, start, end - start) : "";
            if (end > start && script.binding(name) != null) {
                code.append(text, copied, start - copied)
                        .append(resolved.computeIfAbsent(name, key -> argument(key, script)));
                copied = end;
            }
        }
        return code.append(text, copied, text.length - copied).toString();
    }

    private static boolean isInWord(char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
    }

    private String argument(String name, Script script) {
        Object bound = script.binding(name);
        if (bound instanceof ArrayRef array) {
            if (script.isWritten(name)) {
                written.add(array);
            }
            return "a" + number(arrays, array);
        }
        if (bound instanceof Scalar scalar) {
            return naming.scalar(number(scalars, scalar));
        }
        if (bound instanceof Integer constant) {
            ints.add(constant);
            return naming.constant(ints.size() - 1);
        }
        return bound instanceof Element element ? "(" + index(element) + ")" : String.valueOf(bound);
    }

    private static <T> int number(Map<T, Integer> known, T item) {
        return known.computeIfAbsent(item, unused -> known.size());
    }

    public static String literal(double value) {
        if (Double.isNaN(value)) {
            return "NAN";
        }
        String digits = Double.isInfinite(value) ? "INFINITY" : Double.toString(Math.abs(value));
        return value < 0 ? "(-" + digits + ")" : digits;
    }

    public String array(Element element) {
        return "a" + number(arrays, element.array());
    }

    public String index(Element element) {
        String point = element.step() == 0 ? "" : element.step() == 1 ? " + i" : " + " + element.step() + " * i";
        String shift = element.shift() == 0 ? "" : " + (" + element.shift() + ")";
        return naming.offset(number(offsets, new Offset(element.rowStride(), element.layerStride(), element.base())))
                + point
                + shift;
    }

    private String access(Element element) {
        return array(element) + "[" + index(element) + "]";
    }

    /** The variable or literal that holds a node's value. */
    public String name(Expr node) {
        return requireNonNull(names.get(node));
    }

    /** A node that is the same along a row, as a formula in the kernel's arguments. */
    public String uniform(Expr leaf) {
        return leaf.isConstant() ? name(leaf) : formula(leaf);
    }

    public NumberType precision() {
        return precision;
    }

    public int valueCount() {
        return names.size();
    }

    public List<String> statements() {
        return statements;
    }

    public ArrayRef[] arrays() {
        return arrays.keySet().toArray(new ArrayRef[0]);
    }

    public Scalar[] scalars() {
        return scalars.keySet().toArray(new Scalar[0]);
    }

    public int offsetCount() {
        return offsets.size();
    }

    public boolean writes(ArrayRef array) {
        return written.contains(array);
    }

    /** The strides and the base of each offset in turn. */
    public int[] offsets() {
        int[] table = new int[OFFSET_INTS * offsets.size()];
        offsets.forEach((offset, k) -> {
            table[OFFSET_INTS * k] = offset.rowStride;
            table[OFFSET_INTS * k + 1] = offset.layerStride;
            table[OFFSET_INTS * k + 2] = offset.base;
        });
        return table;
    }

    /** The formula for an offset, where an array holds {@link #offsets} from index {@code first} on. */
    public static String offset(String table, int first, int number) {
        int at = first + OFFSET_INTS * number;
        return table + "[" + at + "] * j + " + table + "[" + (at + 1) + "] * k + " + table + "[" + (at + 2) + "]";
    }

    public int[] ints() {
        return ints.stream().mapToInt(Integer::intValue).toArray();
    }
}
