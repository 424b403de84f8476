package org.molten.discretizations.language;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Suggests what a misspelt word was meant to be. */
public final class Spelling {
    private static final int LONGEST_WORD = 60;
    private static final int MOST_LISTED = 16;

    private Spelling() {}

    /** "did you mean …?" if a known word is near, and otherwise the list of known words. */
    public static String advice(String word, Collection<String> known) {
        List<String> sorted = known.stream().sorted().toList();
        return nearest(word, sorted)
                .map(near -> "did you mean '" + near + "'?")
                .orElseGet(() ->
                        "choose from " + String.join(", ", sorted.subList(0, Math.min(MOST_LISTED, sorted.size())))
                                + (sorted.size() > MOST_LISTED ? " and others" : ""));
    }

    public static Optional<String> nearest(String word, Collection<String> known) {
        int allowed = Math.min(word.length() - 1, Math.max(1, (word.length() + 1) / 3));
        return known.stream()
                .filter(other -> word.length() <= LONGEST_WORD && other.length() <= LONGEST_WORD)
                .filter(other -> distance(word, other) <= allowed)
                .min(Comparator.comparingInt(other -> distance(word, other)));
    }

    /** Edits, counting a swap of neighbours as one and a change of case as none. */
    private static int distance(String first, String second) {
        String a = first.toLowerCase(Locale.ROOT);
        String b = second.toLowerCase(Locale.ROOT);
        int[][] d = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    d[i][j] = i + j;
                    continue;
                }
                int change = a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1;
                d[i][j] = Math.min(d[i - 1][j - 1] + change, Math.min(d[i - 1][j], d[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
                }
            }
        }
        return d[a.length()][b.length()];
    }
}
