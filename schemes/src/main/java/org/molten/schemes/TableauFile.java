package org.molten.schemes;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a tableau from JSON. Properties that the file states are ignored: they are always computed. */
public final class TableauFile {
    private static final int MOST_STAGES = 64;

    private TableauFile() {}

    public static Tableau parse(String json, String defaultName) {
        Map<String, Object> fields = new HashMap<>();
        try (JsonParser parser = new JsonFactory().createParser(json)) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw new TableauException("expected a JSON object with the keys A and b");
            }
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String key = parser.currentName();
                parser.nextToken();
                fields.put(key.toLowerCase(Locale.ROOT), value(parser));
            }
        } catch (JsonProcessingException e) {
            String place = e.getLocation() == null
                    ? ""
                    : " at line " + e.getLocation().getLineNr() + ", column "
                            + e.getLocation().getColumnNr();
            throw new TableauException("invalid JSON" + place + ": " + e.getOriginalMessage());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return tableau(fields, defaultName);
    }

    private static Object value(JsonParser parser) throws IOException {
        if (parser.currentToken() == JsonToken.START_ARRAY) {
            List<Object> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(value(parser));
            }
            return items;
        }
        if (parser.currentToken().isNumeric()) {
            return parser.getDoubleValue();
        }
        return parser.currentToken() == JsonToken.VALUE_STRING
                ? parser.getText()
                : parser.skipChildren().currentToken();
    }

    private static Tableau tableau(Map<String, Object> fields, String defaultName) {
        if (!(fields.get("a") instanceof List<?> rows) || rows.isEmpty() || rows.size() > MOST_STAGES) {
            throw new TableauException("A must be a list of 1 to " + MOST_STAGES + " rows of the lower triangle");
        }
        int stages = rows.size();
        double[][] a = new double[stages][];
        for (int i = 0; i < stages; i++) {
            String name = "row " + (i + 1) + " of A";
            boolean square = rows.get(i) instanceof List<?> row && row.size() == stages;
            double[] row = numbers(rows.get(i), name, square ? stages : i + 1);
            if (Arrays.stream(row, i + 1, row.length).anyMatch(entry -> entry != 0)) {
                throw new TableauException(name + " has an entry above the diagonal; A must be lower triangular");
            }

            a[i] = Arrays.copyOf(row, i + 1);
        }
        Object embedded = fields.getOrDefault("b_embedded", JsonToken.VALUE_NULL);
        Tableau tableau = new Tableau(
                fields.get("name") instanceof String name ? name : defaultName,
                fields.get("source") instanceof String source ? source : "",
                a,
                numbers(fields.get("b"), "b", stages),
                embedded.equals(JsonToken.VALUE_NULL) ? null : numbers(embedded, "b_embedded", stages));
        requireConsistent(tableau, tableau.b(), "b");
        if (tableau.embedded() != null) {
            requireConsistent(tableau, tableau.embedded(), "b_embedded");
            if (Arrays.equals(tableau.b(), tableau.embedded())) {
                throw new TableauException("b_embedded equals b, so it estimates no error; remove it");
            }
        }
        if (fields.containsKey("c")) {
            double[] stated = numbers(fields.get("c"), "c", stages);
            if (IntStream.range(0, stages)
                    .anyMatch(i -> Math.abs(stated[i] - tableau.abscissae()[i]) > Orders.TOLERANCE)) {
                throw new TableauException("c differs from the row sums of A; correct A, or remove c");
            }
        }
        return tableau;
    }

    private static void requireConsistent(Tableau tableau, double[] weights, String name) {
        if (Orders.classical(tableau, weights) == 0) {
            throw new TableauException(
                    name + " sums to " + Arrays.stream(weights).sum() + ", not 1; check it, and give all digits");
        }
    }

    private static double[] numbers(@Nullable Object value, String name, int count) {
        if (!(value instanceof List<?> items)
                || items.size() != count
                || !items.stream().allMatch(item -> item instanceof Double number && Double.isFinite(number))) {
            throw new TableauException(
                    name + " must be a list of " + count + (count == 1 ? " finite number" : " finite numbers"));
        }
        return items.stream().mapToDouble(item -> (Double) item).toArray();
    }
}
