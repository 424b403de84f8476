package org.molten.discretizations.language;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** A parsed expression. Operators are calls, named by their symbols. */
record Syntax(Lexer.Token token, boolean call, List<Syntax> arguments) {
    static Syntax atom(Lexer.Token token) {
        return new Syntax(token, false, List.of());
    }

    static Syntax call(Lexer.Token token, Syntax... arguments) {
        return new Syntax(token, true, List.of(arguments));
    }

    /** The tokens of all variables and functions. */
    List<Lexer.Token> names() {
        List<Lexer.Token> atoms = new ArrayList<>();
        Deque<Syntax> pending = new ArrayDeque<>(List.of(this));
        while (!pending.isEmpty()) {
            Syntax next = pending.pop();
            // The second argument of an integral is a side, whatever else has that name.
            pending.addAll(
                    next.token.text().matches("mean|integral") && next.arguments.size() == 2
                            ? next.arguments.subList(0, 1)
                            : next.arguments);
            if (next.token.kind() == Lexer.Kind.NAME
                    && !(next.call
                            && (Functions.isKnown(next.token.text())
                                    || Operators.NAMES.contains(next.token.text())
                                    || next.token.text().matches("mean|integral|randn?|dot")))) {
                atoms.add(next.token);
            }
        }
        return atoms;
    }
}
