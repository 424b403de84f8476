package org.molten.discretizations.language;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A precedence-climbing parser. Long chains of one operator become balanced trees, so only brackets add depth. */
final class Parser {
    private static final int DEEPEST = 200;
    private static final int NOT = 3;
    private static final int COMPARISON = 4;
    private static final int SUM = 5;
    private static final int PRODUCT = 6;
    private static final int SIGN = 7;
    private static final int LONGEST_PLAIN_CHAIN = 8;

    private final Text text;
    private final List<Lexer.Token> tokens;
    private int next;
    private int depth = -1;

    private Parser(Text text) {
        this.text = text;
        this.tokens = Lexer.tokens(text);
    }

    /** One expression, or the two sides of an equation. */
    static List<Syntax> sides(Text text) {
        Parser parser = new Parser(text);
        List<Syntax> sides = new ArrayList<>(List.of(parser.nested(1)));
        if (parser.accept("=")) {
            sides.add(parser.nested(1));
        }
        if (parser.peek().kind() != Lexer.Kind.END) {
            throw parser.unexpected();
        }
        return sides;
    }

    static Syntax expression(Text text) {
        List<Syntax> sides = sides(text);
        if (sides.size() > 1) {
            throw text.error("expected an expression, not an equation; remove the '=' and what stands before it");
        }
        return sides.get(0);
    }

    private static int precedence(Lexer.Token token) {
        return switch (token.text()) {
            case "or" -> 1;
            case "and" -> 2;
            case "<", "<=", ">", ">=", "==", "!=" -> COMPARISON;
            case "+", "-" -> SUM;
            case "*", "/" -> PRODUCT;
            default -> 0;
        };
    }

    private Syntax nested(int lowest) {
        if (++depth > DEEPEST) {
            throw text.error(peek().offset(), "nested over " + DEEPEST + " deep; name some parts in [let]");
        }
        Syntax result = binary(lowest);
        depth--;
        return result;
    }

    private Syntax binary(int lowest) {
        Syntax left = unary();
        for (int level = precedence(peek()); level >= lowest; level = precedence(peek())) {
            List<Lexer.Token> operators = new ArrayList<>();
            List<Syntax> operands = new ArrayList<>(List.of(left));
            while (precedence(peek()) == level) {
                operators.add(tokens.get(next++));
                operands.add(binary(level + 1));
            }
            left = level == COMPARISON ? comparisons(operators, operands) : chain(operators, operands);
        }
        return left;
    }

    /** a < b < c means a < b and b < c. */
    private static Syntax comparisons(List<Lexer.Token> operators, List<Syntax> operands) {
        List<Syntax> tests = new ArrayList<>();
        for (int k = 0; k < operators.size(); k++) {
            tests.add(Syntax.call(operators.get(k), operands.get(k), operands.get(k + 1)));
        }
        Lexer.Token and =
                new Lexer.Token(Lexer.Kind.NAME, "and", operators.get(0).offset());
        return chain(Collections.nCopies(tests.size() - 1, and), tests);
    }

    private static Syntax chain(List<Lexer.Token> operators, List<Syntax> operands) {
        if (operands.size() <= LONGEST_PLAIN_CHAIN) {
            Syntax result = operands.get(0);
            for (int k = 0; k < operators.size(); k++) {
                result = Syntax.call(operators.get(k), result, operands.get(k + 1));
            }
            return result;
        }
        int half = operands.size() / 2;
        Lexer.Token joint = operators.get(half - 1);
        List<Lexer.Token> rest = operators.subList(half, operators.size());
        if (joint.is("-") || joint.is("/")) {
            rest = rest.stream().map(Parser::inverse).toList();
        }
        return Syntax.call(
                joint,
                chain(operators.subList(0, half - 1), operands.subList(0, half)),
                chain(rest, operands.subList(half, operands.size())));
    }

    private static Lexer.Token inverse(Lexer.Token operator) {
        String opposite = String.valueOf("-+/*".charAt("+-*/".indexOf(operator.text())));
        return new Lexer.Token(operator.kind(), opposite, operator.offset());
    }

    private Syntax unary() {
        Lexer.Token token = peek();
        if (accept("not") || accept("-") || accept("+")) {
            return Syntax.call(token, nested(token.is("not") ? NOT : SIGN));
        }
        Syntax base = primary();
        Lexer.Token power = peek();
        return accept("^") || accept("**") ? Syntax.call(power, base, nested(SIGN)) : base;
    }

    private Syntax primary() {
        Lexer.Token token = peek();
        if (accept("(")) {
            Syntax inner = nested(1);
            close(token);
            return inner;
        }
        if (token.kind() == Lexer.Kind.END || token.kind() == Lexer.Kind.SYMBOL || precedence(token) > 0) {
            String found = token.kind() == Lexer.Kind.END ? "the end" : "'" + token.text() + "'";
            throw text.error(
                    token.offset(), "expected a number, a name or '(' but found " + found + "; add the missing term");
        }
        next++;
        Lexer.Token bracket = peek();
        if (token.kind() == Lexer.Kind.NUMBER || !accept("(")) {
            return Syntax.atom(token);
        }
        List<Syntax> arguments = new ArrayList<>();
        while (arguments.isEmpty() ? !peek().is(")") : accept(",")) {
            arguments.add(nested(1));
        }
        close(bracket);
        return new Syntax(token, true, arguments);
    }

    private void close(Lexer.Token opening) {
        if (!accept(")")) {
            throw peek().kind() == Lexer.Kind.END
                    ? text.error(opening.offset(), "this '(' is never closed; add a ')'")
                    : unexpected();
        }
    }

    private InputException unexpected() {
        Lexer.Token token = peek();
        String remedy = switch (token.text()) {
            case ")" -> "remove it, or add its '('";
            case "=" -> "an equation has one '=', and a comparison is written '=='";
            case "," -> "decimals take a point, and each equation or condition is a string of its own";
            default -> "for a product, write " + tokens.get(next - 1).text() + "*" + token.text();
        };
        return text.error(token.offset(), "unexpected '" + token.text() + "'; " + remedy);
    }

    private Lexer.Token peek() {
        return tokens.get(next);
    }

    private boolean accept(String symbol) {
        boolean found = peek().is(symbol);
        next += found ? 1 : 0;
        return found;
    }
}
