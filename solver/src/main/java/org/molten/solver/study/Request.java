package org.molten.solver.study;

import org.molten.discretizations.choice.Choices;
import org.molten.solver.Hardware;
import org.molten.solver.input.Settings;

/** What the command and the Java API ask of a {@link Study}. It keeps the choices of {@code method}, and with {@code estimate} it also estimates the error. */
public record Request(Settings settings, Hardware hardware, boolean estimate, Choices method) {
    public Request(Settings settings, Hardware hardware) {
        this(settings, hardware, false, Choices.NONE);
    }
}
