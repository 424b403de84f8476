package org.molten.discretizations.language;

/** A piece of the user's text, and where it starts. */
public record Text(String value, Position start) {
    public InputException error(String message) {
        return start.error(message);
    }

    public InputException error(int offset, String message) {
        int lineStart = value.lastIndexOf('\n', offset - 1) + 1;
        int line = start.line()
                + (int) value.substring(0, lineStart)
                        .chars()
                        .filter(c -> c == '\n')
                        .count();
        int column = lineStart == 0 ? start.column() + offset : offset - lineStart + 1;
        return new Position(start.source(), start.line() == 0 ? 0 : line, column).error(message);
    }
}
