package org.molten.discretizations.operator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Element;
import org.molten.kernels.expr.Expr;

/** The arrays that an operator shares with its compact form: intermediate fields, and coefficients that never change. */
final class Workspace {
    private record Coefficient(Expr value, Location location) {}

    private final Device device;
    private final int fieldLength;
    private final List<Buffer> fields = new ArrayList<>();
    private final Map<Coefficient, Element> coefficients = new HashMap<>();

    Workspace(Device device, int fieldLength) {
        this.device = device;
        this.fieldLength = fieldLength;
    }

    /** Each operator numbers its fields from 0, so one overwrites the other's. */
    Buffer field(int number) {
        while (fields.size() <= number) {
            fields.add(device.doubles(fieldLength));
        }
        return fields.get(number);
    }

    /** Where a function of space is stored. Whoever asks first must fill it. */
    Element coefficient(Expr value, Location location, Supplier<Element> place) {
        return coefficients.computeIfAbsent(new Coefficient(value, location), unused -> place.get());
    }
}
