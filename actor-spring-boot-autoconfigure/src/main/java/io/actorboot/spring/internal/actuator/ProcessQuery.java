package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessInfo;
import io.actorboot.spi.ProcessState;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.InvalidEndpointRequestException;
import org.springframework.util.StringUtils;

/** The parameters of a listing. It keeps only as many processes in hand as reach to the end of the page. */
record ProcessQuery(
        Sort sort,
        int limit,
        int offset,
        @Nullable String name,
        @Nullable ProcessState state) {

    private static final int DEFAULT_LIMIT = 100;
    private static final int MAX_LIMIT = 1_000;
    private static final int MAX_OFFSET = 10_000_000;

    static ProcessQuery parse(
            @Nullable String sort,
            @Nullable String limit,
            @Nullable String offset,
            @Nullable String name,
            @Nullable String state) {
        return new ProcessQuery(
                requireNonNullElse(choice("sort", sort, Sort.values()), Sort.PID),
                number("limit", limit, 1, MAX_LIMIT, DEFAULT_LIMIT),
                number("offset", offset, 0, MAX_OFFSET, 0),
                StringUtils.hasLength(name) ? name.toLowerCase(Locale.ROOT) : null,
                choice("state", state, ProcessState.values()));
    }

    private static <E extends Enum<E>> @Nullable E choice(String parameter, @Nullable String given, E[] options) {
        if (!StringUtils.hasLength(given)) {
            return null;
        }
        return Arrays.stream(options)
                .filter(option -> option.name().equalsIgnoreCase(given))
                .findFirst()
                .orElseThrow(() -> bad(parameter + " must be one of "
                        + Arrays.toString(options).toLowerCase(Locale.ROOT)));
    }

    private static int number(String parameter, @Nullable String given, int min, int max, int otherwise) {
        if (!StringUtils.hasLength(given)) {
            return otherwise;
        }
        int value = given.matches("[0-9]{1,9}") ? Integer.parseInt(given) : -1;
        if (value < min || value > max) {
            throw bad(parameter + " must be a whole number from " + min + " to " + max);
        }
        return value;
    }

    private static InvalidEndpointRequestException bad(String reason) {
        return new InvalidEndpointRequestException(reason, reason);
    }

    ProcessListing run(NodeSpi node) {
        PriorityQueue<Ranked> best = new PriorityQueue<>(Comparator.reverseOrder());
        AtomicLong total = new AtomicLong();
        node.forEachProcess(process -> {
            if (matches(process)) {
                total.setPlain(total.getPlain() + 1);
                // The figure is read once: it moves, and the heap's order must not.
                Ranked ranked = new Ranked(sort.figure(process), process.id(), process);
                if (best.size() < offset + limit) {
                    best.add(ranked);
                } else if (ranked.compareTo(best.element()) < 0) {
                    best.remove();
                    best.add(ranked);
                }
            }
        });
        List<ProcessListing.Line> page = best.stream()
                .sorted()
                .skip(offset)
                .map(ranked -> ProcessListing.Line.of(ranked.process()))
                .toList();
        return new ProcessListing(total.getPlain(), page);
    }

    private boolean matches(ProcessInfo process) {
        return (state == null || process.state() == state)
                && (name == null
                        || contains(process.name(), name)
                        || contains(process.key(), name)
                        || contains(process.component(), name));
    }

    private static boolean contains(@Nullable String text, String part) {
        return text != null && text.toLowerCase(Locale.ROOT).contains(part);
    }

    enum Sort {
        PID,
        MAILBOX,
        MESSAGES,
        RUNNING;

        long figure(ProcessInfo process) {
            return switch (this) {
                case PID -> 0;
                case MAILBOX -> process.mailboxSize();
                case MESSAGES -> process.messages();
                case RUNNING -> process.runningNanos();
            };
        }
    }

    /** The highest figure first, and among equals the oldest process. */
    private record Ranked(long figure, long id, ProcessInfo process) implements Comparable<Ranked> {
        @Override
        public int compareTo(Ranked other) {
            return figure != other.figure ? Long.compare(other.figure, figure) : Long.compare(id, other.id);
        }
    }
}
