package org.molten.solver.input;

import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.molten.discretizations.language.InputException;
import org.molten.discretizations.language.Position;
import org.molten.discretizations.language.Scope;
import org.molten.discretizations.language.Spelling;
import org.molten.discretizations.language.Text;

/** A value of a problem file, and where it stands: a String, Double, Boolean, or a List or Map of settings. */
public record Setting(String key, Object value, Position position) {
    public InputException error(String message) {
        return position.error(message);
    }

    InputException expected(String what) {
        return error(key + " must be " + what);
    }

    /** The text of an expression, which a number is too. */
    Text text() {
        if (value instanceof Double number && Double.isFinite(number)) {
            return new Text(number.toString(), position);
        }
        if (value instanceof String text) {
            return new Text(text, position);
        }
        throw expected("a finite number, or an expression in quotes");
    }

    String string() {
        if (value instanceof String text) {
            return text;
        }
        throw expected("text in quotes");
    }

    /** One of the given words, in any letter case. */
    String choice(Collection<String> words) {
        String word = string().strip().toLowerCase(Locale.ROOT);
        if (!words.contains(word)) {
            throw error("'" + string() + "' is not a choice for " + key + "; " + Spelling.advice(word, words));
        }
        return word;
    }

    <E extends Enum<E>> E choice(Class<E> type) {
        List<String> words = Arrays.stream(type.getEnumConstants())
                .map(item -> item.name().toLowerCase(Locale.ROOT))
                .toList();
        return type.getEnumConstants()[words.indexOf(choice(words))];
    }

    boolean flag() {
        return value instanceof Boolean flag
                ? flag
                : value instanceof String ? choice(List.of("true", "false")).equals("true") : refuseFlag();
    }

    private boolean refuseFlag() {
        throw expected("true or false");
    }

    double number(Scope scope) {
        return scope.number(text());
    }

    double positive(Scope scope) {
        double number = number(scope);
        if (number <= 0) {
            throw expected("greater than 0");
        }
        return number;
    }

    int whole(Scope scope, int least) {
        double number = number(scope);
        if (number != Math.rint(number) || number < least || number > Integer.MAX_VALUE - 1) {
            throw expected("a whole number from " + least + " to " + (Integer.MAX_VALUE - 1));
        }
        return (int) number;
    }

    /** The items of a list; anything else is a list of one. */
    List<Setting> items() {
        return value instanceof List<?> list
                ? list.stream().map(Setting.class::cast).toList()
                : List.of(this);
    }

    boolean isAuto() {
        return value instanceof String text && text.strip().equalsIgnoreCase("auto");
    }

    boolean isTable() {
        return value instanceof Map;
    }

    /** The entries of a table, under their own spelling. */
    Map<String, Setting> entries() {
        if (!(value instanceof Map<?, ?> map)) {
            throw expected("a table, which starts with the line [" + key + "]");
        }
        Map<String, Setting> entries = new LinkedHashMap<>();
        map.forEach((name, entry) -> entries.put((String) name, (Setting) entry));
        return entries;
    }
}
