package org.molten.schemes;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The shipped schemes. */
public final class Schemes {
    public static final String DEFAULT = "esdirk-9-4-4";

    /** For problems that are not stiff, and for shocks. */
    public static final String EXPLICIT = "erk-7-4-4";

    public static final String FOR_SHOCKS = "ssp-4-3-1";
    /** Takes over where another scheme's stages would leave the step's smooth interval. */
    public static final String INSIDE_STEP = "esdirk-10-5-4";

    public static final List<String> NAMES = List.of(
            "dirk-5-4-1",
            "dirk-5-5-1",
            "dirk-7-4-4",
            "dirk-12-5-4",
            "dirk-12-5-5",
            "esdirk-8-4-3",
            "esdirk-10-5-4",
            "esdirk-9-4-4",
            "esdirk-15-5-5",
            "esdirk-19-4-7",
            "erk-4-4-1",
            "erk-5-3-3",
            "erk-6-4-3",
            "erk-7-4-4",
            "erk-9-5-5",
            "ssp-3-3-1",
            "ssp-4-3-1",
            "ssp-10-4-1");

    private Schemes() {}

    public static Tableau named(String name) {
        try (InputStream json = requireNonNull(Schemes.class.getResourceAsStream(name + ".json"), name)) {
            return TableauFile.parse(new String(json.readAllBytes(), StandardCharsets.UTF_8), name);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
