package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** The parameters of a process listing. Running the query keeps at most offset + limit processes in memory. */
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
                requireNonNullElse(RequestParameters.choice("sort", sort, Sort.values()), Sort.PID),
                RequestParameters.number("limit", limit, 1, MAX_LIMIT, DEFAULT_LIMIT),
                RequestParameters.number("offset", offset, 0, MAX_OFFSET, 0),
                StringUtils.hasLength(name) ? name.toLowerCase(Locale.ROOT) : null,
                exact,
                RequestParameters.choice("state", state, ProcessState.values()));
    }

    ProcessListing run(NodeInspector node) {
        TopProcesses top = new TopProcesses(offset + limit);
        AtomicLong total = new AtomicLong();
        node.forEachProcess(process -> {
            if (matches(process)) {
                total.setPlain(total.getPlain() + 1);
                top.offer(sort.score(process), process);
            }
        });
        return new ProcessListing(
                total.getPlain(),
                top.inOrder().skip(offset).map(ProcessListing.Line::of).toList());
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

        long score(ProcessInfo process) {
            return switch (this) {
                case PID -> 0;
                case MAILBOX -> process.mailboxSize();
                case MESSAGES -> process.messages();
                case RUNNING -> process.runningNanos();
            };
        }
    }
}
