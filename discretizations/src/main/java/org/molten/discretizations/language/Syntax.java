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

    /** The tokens of all numbers and variables. */
    List<Lexer.Token> atoms() {
        List<Lexer.Token> atoms = new ArrayList<>();
        Deque<Syntax> pending = new ArrayDeque<>(List.of(this));
        while (!pending.isEmpty()) {
            Syntax next = pending.pop();
            pending.addAll(next.arguments);
            if (!next.call) {
                atoms.add(next.token);
            }
        }
        return atoms;
    }
}
