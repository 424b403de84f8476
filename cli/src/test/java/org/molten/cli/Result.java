package org.molten.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a command returned and printed. */
record Result(int status, String out, String err) {
    static Result molten(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.execute(
                new PrintWriter(out),
                new PrintWriter(err),
                Stream.of(arguments).map(Object::toString).toArray(String[]::new));
        return new Result(status, out.toString(), err.toString());
    }

    double number(String pattern) {
        Matcher found =
                Pattern.compile(pattern + "\" : ([-\\d.E]+)", Pattern.DOTALL).matcher(out);
        assertThat(found.find()).as(pattern + " in " + out + err).isTrue();
        return Double.parseDouble(found.group(1));
    }

    /** The path and type of each value in the JSON, as in "/probes[]/x number". */
    Set<String> keys() throws IOException {
        Set<String> keys = new TreeSet<>();
        try (JsonParser json = new JsonFactory().createParser(out)) {
            for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
                String path =
                        json.getParsingContext().pathAsPointer().toString().replaceAll("/\\d+", "[]");
                if (token == JsonToken.START_ARRAY) {
                    keys.add(path + " list");
                } else if (token.isScalarValue() && token != JsonToken.VALUE_NULL) {
                    keys.add(path + (token.isNumeric() ? " number" : token.isBoolean() ? " flag" : " text"));
                }
            }
        }
        return keys;
    }
}
