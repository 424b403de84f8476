package org.molten.solver.input;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.molten.discretizations.language.Position;

/** Reads a column of clock times or dates as the seconds since its first row. */
final class Clock {
    private static final Pattern STAMP = Pattern.compile(
            "(?i)(?:(\\d{1,4})([-/.])(\\d{1,2})\\2(\\d{1,4})(?:[T ]\\s*|$))?(?:(\\d{1,4}):(\\d\\d(?:\\.\\d+)?)(?::(\\d\\d(?:[.,]\\d+)?))?\\s*([ap]m)?\\s*(?:Z|UTC|([-+]\\d\\d):?(\\d\\d)?)?)?");
    private static final double DAY = 86_400;

    private Clock() {}

    static boolean matches(String cell) {
        return !cell.isEmpty() && STAMP.matcher(cell).matches();
    }

    /** Whether a heading says that a time of two parts has minutes and seconds. */
    static boolean namesMinutes(String heading) {
        return heading.matches("(?i)(.*[^:a-z])?m(m|ins?|inutes)?:s.*");
    }

    /** Two parts are hours and minutes, unless {@code minutes} says otherwise or the second has decimals. */
    static double[] seconds(List<String> cells, List<Position> places, boolean minutes) {
        List<Matcher> stamps = cells.stream().map(STAMP::matcher).toList();
        IntStream.range(0, cells.size())
                .filter(k -> !stamps.get(k).matches()
                        || (stamps.get(k).group(1) == null) != (stamps.get(0).group(1) == null))
                .findFirst()
                .ifPresent(k -> {
                    throw places.get(k)
                            .error("'" + cells.get(k) + "' is not a time like the first row's, '" + cells.get(0)
                                    + "'; correct it");
                });
        boolean dated = stamps.get(0).group(1) != null;
        boolean dayFirst = dated && isDayFirst(stamps, places.get(0));
        long first = dated ? day(stamps.get(0), dayFirst, places.get(0)) : 0;
        boolean twoParts = !dated && stamps.stream().allMatch(stamp -> stamp.group(7) == null);
        double unit = twoParts && (minutes || cells.stream().anyMatch(cell -> cell.contains("."))) ? 60 : 1;
        double[] seconds = IntStream.range(0, cells.size())
                .mapToDouble(k -> (timeOfDay(stamps.get(k)) - timeOfDay(stamps.get(0))) / unit
                        + (dated ? DAY * (double) (day(stamps.get(k), dayFirst, places.get(k)) - first) : 0))
                .toArray();
        if (!dated) {
            unwrap(seconds, unit == 1 ? DAY : 3600);
        }
        return seconds;
    }

    /** Only days go above 12, and no country writes the month first with dots. Within one date the order does not matter. */
    private static boolean isDayFirst(List<Matcher> stamps, Position blame) {
        IntPredicate high = group -> stamps.stream().anyMatch(stamp -> Integer.parseInt(stamp.group(group)) > 12);
        if (stamps.get(0).group(1).length() > 2 || high.test(3)) {
            return false;
        }
        if (!high.test(1)
                && !stamps.get(0).group(2).equals(".")
                && stamps.stream()
                                .map(stamp -> stamp.group(1) + "/" + stamp.group(3))
                                .distinct()
                                .count()
                        > 1) {
            throw blame.error("in dates such as '" + stamps.get(0).group()
                    + "', the day and the month cannot be told apart; save them as 2024-03-01");
        }
        return true;
    }

    private static long day(Matcher stamp, boolean dayFirst, Position blame) {
        int[] parts = IntStream.of(1, 3, 4)
                .map(group -> Integer.parseInt(stamp.group(group)))
                .toArray();
        try {
            return (stamp.group(1).length() > 2
                            ? LocalDate.of(parts[0], parts[1], parts[2])
                            : LocalDate.of(
                                    parts[2] + (parts[2] < 100 ? 2000 : 0),
                                    parts[dayFirst ? 1 : 0],
                                    parts[dayFirst ? 0 : 1]))
                    .toEpochDay();
        } catch (DateTimeException e) {
            throw blame.error("'" + stamp.group() + "' is not a date; save dates as 2024-03-01");
        }
    }

    private static double timeOfDay(Matcher stamp) {
        IntToDoubleFunction part = group -> stamp.group(group) == null
                ? 0
                : Double.parseDouble(stamp.group(group).replace(',', '.'));
        double hours = stamp.group(8) == null
                ? part.applyAsDouble(5)
                : part.applyAsDouble(5) % 12 + (stamp.group(8).equalsIgnoreCase("pm") ? 12 : 0);
        double zone = part.applyAsDouble(9) + Math.copySign(part.applyAsDouble(10) / 60, part.applyAsDouble(9));
        return 3600 * (hours - zone) + 60 * part.applyAsDouble(6) + part.applyAsDouble(7);
    }

    /** A clock starts again after a period. Most rows go one way, so a long leap the other way is such a new start. */
    private static void unwrap(double[] seconds, double period) {
        double[] steps = IntStream.range(1, seconds.length)
                .mapToDouble(k -> seconds[k] - seconds[k - 1])
                .toArray();
        int way = Arrays.stream(steps).anyMatch(step -> step < 0)
                        && Arrays.stream(steps)
                                        .map(step -> Math.signum(Math.IEEEremainder(step, period)))
                                        .sum()
                                < 0
                ? -1
                : 1;
        double turns = 0;
        for (int k = 1; k < seconds.length; k++) {
            turns += way * (seconds[k] + turns - seconds[k - 1]) < -period / 2 ? way * period : 0;
            seconds[k] += turns;
        }
    }
}
