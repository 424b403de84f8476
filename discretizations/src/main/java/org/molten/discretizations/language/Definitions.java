package org.molten.discretizations.language;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/** Orders definitions so that each comes after those that it uses. */
final class Definitions {
    private Definitions() {}

    static void inOrder(Map<String, Text> definitions, BiConsumer<String, Syntax> visitor) {
        Map<String, Syntax> parsed = new HashMap<>();
        Map<String, Set<String>> waitingFor = new LinkedHashMap<>();
        Map<String, List<String>> users = new HashMap<>();
        Deque<String> ready = new ArrayDeque<>();
        definitions.forEach((name, text) -> {
            Syntax syntax = Parser.expression(text);
            parsed.put(name, syntax);
            Set<String> needs = syntax.names().stream()
                    .map(Lexer.Token::text)
                    .filter(definitions::containsKey)
                    .collect(Collectors.toCollection(TreeSet::new));
            needs.forEach(need ->
                    users.computeIfAbsent(need, unused -> new ArrayList<>()).add(name));
            waitingFor.put(name, needs);
            if (needs.isEmpty()) {
                ready.add(name);
            }
        });
        while (!ready.isEmpty()) {
            String name = ready.poll();
            waitingFor.remove(name);
            visitor.accept(name, requireNonNull(parsed.get(name)));
            for (String user : users.getOrDefault(name, List.of())) {
                Set<String> needs = requireNonNull(waitingFor.get(user));
                if (needs.remove(name) && needs.isEmpty()) {
                    ready.add(user);
                }
            }
        }
        if (!waitingFor.isEmpty()) {
            Set<String> seen = new HashSet<>();
            String name = waitingFor.keySet().iterator().next();
            while (seen.add(name)) {
                name = requireNonNull(waitingFor.get(name)).iterator().next();
            }
            throw requireNonNull(definitions.get(name))
                    .error("the definition of '" + name + "' is circular: it needs '"
                            + requireNonNull(waitingFor.get(name)).iterator().next()
                            + "', which leads back to it; give one a value");
        }
    }
}
