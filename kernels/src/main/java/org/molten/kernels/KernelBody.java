package org.molten.kernels;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Op;
import org.molten.kernels.expr.StepFunction;

/**
 * A kernel as statements that Java, OpenCL C and CUDA C all accept. They use the arrays {@code a0, a1, …}, the
 * scalars {@code r0, …}, the row offsets {@code o0, …}, the ints {@code n0, …} and the values {@code v0, …}.
 */
public final class KernelBody {
    /** Offset {@code stride·j + base} of the current row. */
    private record Offset(int stride, int base) {}

    private static final String SEARCH = """
            int low = 0;
            int high = count;
            while (high - low > 1) {
                int middle = (low + high) / 2;
                if (ARGUMENT >= knots[middle]) { low = middle; } else { high = middle; }
            }
            value = ARGUMENT >= knots[0] && ARGUMENT <= knots[count] ? values[low] : NAN;
            """;

    private final Device device;
    private final NumberType precision;
    private final Map<ArrayRef, Integer> arrays = new LinkedHashMap<>();
    private final Map<Scalar, Integer> scalars = new LinkedHashMap<>();
    private final Map<Offset, Integer> offsets = new LinkedHashMap<>();
    private final List<Integer> ints = new ArrayList<>();
    private final Map<Expr, String> names = new HashMap<>();
    private final List<String> statements = new ArrayList<>();

    public KernelBody(Kernel kernel, Device device) {
        this.device = device;
        precision = kernel.precision();
        kernel.scripts().forEach(script -> statements.add("{\n" + resolve(script) + "}"));
        kernel.nodes().forEach(this::define);
        kernel.stores()
                .forEach(store -> statements.add(access(store.target()) + " = "
                        + narrowed(store.target().array().type(), name(store.value())) + ";"));
    }

    private static String narrowed(NumberType type, String value) {
        return type == NumberType.FLOAT ? "((float) " + value + ")" : value;
    }

    private void define(Expr node) {
        if (node.isConstant()) {
            names.put(node, narrowed(precision, literal(node.value())));
            return;
        }
        String name = "v" + names.size();
        names.put(node, name);
        if (node.data() instanceof Script script) {
            statements.add(block(name, resolve(script)));
        } else if (node.data() instanceof StepFunction function) {
            Script search = new Script(SEARCH.replace("ARGUMENT", name(node.operand(0))))
                    .with("knots", device.constant(function.knots()))
                    .with("values", device.constant(function.values()))
                    .with("count", function.values().length);
            statements.add(block(name, resolve(search)));
        } else {
            statements.add(precision.keyword() + " " + name + " = " + formula(node) + ";");
        }
    }

    private static String block(String name, String code) {
        return "double " + name + " = 0.0; {\ndouble value = 0.0;\n" + code + name + " = value;\n}";
    }

    private String formula(Expr node) {
        if (node.data() instanceof Element element) {
            return access(element);
        }
        if (node.data() instanceof Scalar scalar) {
            return narrowed(precision, "r" + number(scalars, scalar));
        }
        if (node.op() == Op.LEAF) {
            throw new IllegalArgumentException("a kernel cannot read " + node.data());
        }
        String text = node.op().template();
        for (int k = 0; k < node.operands().size(); k++) {
            text = text.replace("$" + k, name(node.operand(k)));
        }
        return text;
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
            return "a" + number(arrays, array);
        }
        if (bound instanceof Scalar scalar) {
            return "r" + number(scalars, scalar);
        }
        if (bound instanceof Integer constant) {
            ints.add(constant);
            return "n" + (ints.size() - 1);
        }
        return name;
    }

    private static <T> int number(Map<T, Integer> known, T item) {
        return known.computeIfAbsent(item, unused -> known.size());
    }

    private static String literal(double value) {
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
        return "o" + number(offsets, new Offset(element.stride(), element.base())) + point + shift;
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

    /** The stride and the base of each offset in turn. */
    public int[] offsets() {
        int[] table = new int[2 * offsets.size()];
        offsets.forEach((offset, k) -> {
            table[2 * k] = offset.stride;
            table[2 * k + 1] = offset.base;
        });
        return table;
    }

    public int[] ints() {
        return ints.stream().mapToInt(Integer::intValue).toArray();
    }
}
