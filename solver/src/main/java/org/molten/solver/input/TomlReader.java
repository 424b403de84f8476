package org.molten.solver.input;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.molten.discretizations.language.Position;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** Parses TOML into settings that know where their values start. */
final class TomlReader {
    private static final int DEEPEST = 20;

    private final String source;
    private final String[] lines;

    private TomlReader(String source, String text) {
        this.source = source;
        this.lines = text.split("\n", -1);
    }

    static Setting parse(String text, String source) {
        TomlParseResult result = attempt(text, source);
        if (result.hasErrors()) {
            // Text pasted from a word processor. Each replacement keeps the columns.
            TomlParseResult plain = attempt(
                    text.replaceAll("[“”„‘’]", "\"").replaceAll("[−–]", "-").replace('\u00A0', ' '), source);
            if (plain.hasErrors()) {
                TomlParseError error = plain.errors().get(0);
                throw new Position(
                                source,
                                error.position().line(),
                                error.position().column())
                        .error(error.getMessage()
                                + "; this is not valid TOML: put expressions in quotes, and give each key once");
            }
            result = plain;
        }
        return new TomlReader(source, text).setting("", result, new Position(source, 1, 1));
    }

    /** An option's value: TOML if it is that, with the brackets of a list optional, and otherwise plain text. */
    static Setting option(String key, String value, Position position) {
        for (String form : List.of(value, "[" + value + "]")) {
            TomlParseResult result = attempt("v = " + form, position.source());
            if (!result.hasErrors() && !value.isBlank() && result.size() == 1) {
                return new TomlReader(position.source(), "").setting(key, requireNonNull(result.get("v")), position);
            }
        }
        return new Setting(key, value, position);
    }

    private static TomlParseResult attempt(String text, String source) {
        if (Pattern.compile("([\\[{]\\s*(\\w+\\s*=\\s*)?){" + DEEPEST + "}")
                .matcher(text)
                .find()) {
            throw Position.of(source).error("lists or tables are nested over " + DEEPEST + " deep; no key takes that");
        }
        try {
            return Toml.parse(text);
        } catch (TomlParseError e) {
            throw new Position(source, e.position().line(), e.position().column())
                    .error(e.getMessage() + "; this is not valid TOML");
        } catch (RuntimeException | AssertionError | StackOverflowError e) {
            throw Position.of(source).error("this is not valid TOML; check its quotes and brackets");
        }
    }

    private Setting setting(String key, Object value, Position at) {
        if (value instanceof TomlTable table) {
            Map<String, Setting> entries = new LinkedHashMap<>();
            for (String name : table.keySet()) {
                Object entry = requireNonNull(table.get(List.of(name)));
                Position start = position(table.inputPositionOf(List.of(name)), at);
                entries.put(
                        name,
                        setting(
                                key.isEmpty() ? name : key + "." + name,
                                entry,
                                entry instanceof TomlTable ? start : valueStart(start, true)));
            }
            return new Setting(key, entries, at);
        }
        if (value instanceof TomlArray array) {
            List<Setting> items = new ArrayList<>();
            for (int k = 0; k < array.size(); k++) {
                items.add(setting(key, array.get(k), valueStart(position(array.inputPositionOf(k), at), false)));
            }
            return new Setting(key, items, at);
        }
        return new Setting(key, value instanceof Number number ? (Object) number.doubleValue() : value, at);
    }

    private Position position(@Nullable TomlPosition found, Position outer) {
        return found == null || outer.line() == 0 ? outer : new Position(source, found.line(), found.column());
    }

    /** Moves past a key, blanks, comments and opening quotes. */
    private Position valueStart(Position from, boolean afterKey) {
        for (int line = from.line(); line > 0 && line <= lines.length; line++) {
            String text = lines[line - 1];
            int at = line > from.line() ? 0 : afterKey ? text.indexOf('=', from.column() - 1) + 1 : from.column() - 1;
            while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
                at++;
            }
            if (at < text.length() && text.charAt(at) != '#') {
                boolean triple = text.startsWith("\"\"\"", at) || text.startsWith("'''", at);
                at += triple ? 3 : "\"'“‘".indexOf(text.charAt(at)) >= 0 ? 1 : 0;
                return triple && at == text.length()
                        ? new Position(source, line + 1, 1)
                        : new Position(source, line, at + 1);
            }
        }
        return from;
    }
}
