package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** The parameters of a listing. It keeps only as many processes in hand as reach to the end of the page. */
record ProcessQuery(
        Sort sort,
        int limit,
        int offset,
        @Nullable String name,
        @Nullable String exact,
        @Nullable ProcessState state) {

    private static final int DEFAULT_LIMIT = 100;
    private static final int MAX_LIMIT = 1_000;
    private static final int MAX_OFFSET = 10_000_000;

    static ProcessQuery parse(
            @Nullable String sort,
            @Nullable String limit,
            @Nullable String offset,
            @Nullable String name,
            @Nullable String exact,
            @Nullable String state) {
        return new ProcessQuery(
                requireNonNullElse(Parameters.choice("sort", sort, Sort.values()), Sort.PID),
                Parameters.number("limit", limit, 1, MAX_LIMIT, DEFAULT_LIMIT),
                Parameters.number("offset", offset, 0, MAX_OFFSET, 0),
                StringUtils.hasLength(name) ? name.toLowerCase(Locale.ROOT) : null,
                exact,
                Parameters.choice("state", state, ProcessState.values()));
    }

    ProcessListing run(NodeInspector node) {
        Best best = new Best(offset + limit);
        AtomicLong total = new AtomicLong();
        node.forEachProcess(process -> {
            if (matches(process)) {
                total.setPlain(total.getPlain() + 1);
                best.offer(sort.figure(process), process);
            }
        });
        return new ProcessListing(
                total.getPlain(),
                best.inOrder().skip(offset).map(ProcessListing.Line::of).toList());
    }

    private boolean matches(ProcessInfo process) {
        return (state == null || process.state() == state)
                && (exact == null || exact.equals(process.name()) || exact.equals(process.key()))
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
}
