package org.molten.discretizations.language;

/** A place in a file, counted from 1. Line 0 stands for a source with no lines, such as an option. */
public record Position(String source, int line, int column) {
    public static Position of(String source) {
        return new Position(source, 0, 0);
    }

    public InputException error(String message) {
        return new InputException(this + ": " + message);
    }

    @Override
    public String toString() {
        return line == 0 ? source : source + ":" + line + ":" + column;
    }
}
