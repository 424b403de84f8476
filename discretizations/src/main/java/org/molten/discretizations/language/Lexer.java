package org.molten.discretizations.language;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts an expression into tokens, and answers the habits of other tools with the right spelling. */
final class Lexer {
    /** What a token is. */
    enum Kind {
        NUMBER,
        NAME,
        SYMBOL,
        END
    }

    /** A token, and where it starts in its text. */
    record Token(Kind kind, String text, int offset) {
        boolean is(String expected) {
            return text.equals(expected);
        }
    }

    static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_&&[^²³¹⁰⁴-⁹]]*");

    private static final Pattern NUMBER =
            Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?([ij](?![\\p{L}\\p{N}_]))?");
    private static final Pattern SYMBOL = Pattern.compile("\\*\\*|<=|>=|==|!=|[-+*/^(),<>=]");
    private static final Pattern PREFIX = Pattern.compile("(np|numpy|math|Math|sp|scipy\\.special)\\.(?=\\p{L})");
    private static final Pattern ELEMENTWISE = Pattern.compile("\\.(?=[*/^])");

    private Lexer() {}

    static List<Token> tokens(Text source) {
        String text = source.value().replaceAll("[−–]", "-").replaceAll("[×·⋅]", "*");
        List<Token> tokens = new ArrayList<>();
        int at = 0;
        while (at < text.length()) {
            char next = text.charAt(at);
            int skipped = Math.max(match(PREFIX, text, at), match(ELEMENTWISE, text, at));
            if (Character.isWhitespace(next) || Character.isSpaceChar(next) || skipped > 0) {
                at += Math.max(1, skipped);
                continue;
            }
            Kind kind = match(NUMBER, text, at) > 0 ? Kind.NUMBER : match(NAME, text, at) > 0 ? Kind.NAME : Kind.SYMBOL;
            int length = match(kind == Kind.NUMBER ? NUMBER : kind == Kind.NAME ? NAME : SYMBOL, text, at);
            if (length == 0) {
                throw source.error(
                        at, "unexpected character '" + Character.toString(text.codePointAt(at)) + "'; " + remedy(next));
            }
            tokens.add(new Token(kind, text.substring(at, at + length), at));
            at += length;
        }
        tokens.add(new Token(Kind.END, "", text.length()));
        return tokens;
    }

    private static int match(Pattern pattern, String text, int at) {
        Matcher matcher = pattern.matcher(text).region(at, text.length());
        return matcher.lookingAt() ? matcher.end() - at : 0;
    }

    private static String remedy(char character) {
        return switch (character) {
            case '\'', '′', '″', '’', '∂' -> "write derivatives as u_t, u_x and u_xx";
            case '[', ']', '{', '}' -> "use round brackets";
            case '&', '|', '!', '~' -> "write 'and', 'or' and 'not', and abs(u) for a magnitude";
            case '%' -> "write mod(a, b)";
            case '²', '³', '⁴' -> "write powers as x^2";
            case '∇' -> "write laplace(u), dx(u) and dy(u)";
            default -> "remove it";
        };
    }
}
