package org.molten.kernels;

/** What an array holds. */
public enum NumberType {
    INT("int", Integer.BYTES),
    /** Only for what merely speeds an iteration up: solutions and residuals are doubles. */
    FLOAT("float", Float.BYTES),
    DOUBLE("double", Double.BYTES);

    private final String keyword;
    private final int bytes;

    NumberType(String keyword, int bytes) {
        this.keyword = keyword;
        this.bytes = bytes;
    }

    /** Its name in Java and C. */
    public String keyword() {
        return keyword;
    }

    public int bytes() {
        return bytes;
    }

    /** A Java array of zeros. */
    public Object newArray(int length) {
        return switch (this) {
            case INT -> new int[length];
            case FLOAT -> new float[length];
            case DOUBLE -> new double[length];
        };
    }
}
