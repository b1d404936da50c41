package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorNode;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import java.util.List;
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
    private static final int MAX_NAME = 2_000;

    /** Is added to the score of an exact match, which therefore comes first in any order. */
    private static final long EXACT = 1L << 62;

    static ProcessQuery parse(
            @Nullable String sort,
            @Nullable String limit,
            @Nullable String offset,
            @Nullable String name,
            @Nullable String exact,
            @Nullable String state) {
        if (name != null && name.length() > MAX_NAME) {
            throw new EndpointException("name must have at most " + MAX_NAME + " characters.");
        }
        return new ProcessQuery(
                requireNonNullElse(RequestParameters.choice("sort", sort, Sort.values()), Sort.PID),
                RequestParameters.number("limit", limit, 1, MAX_LIMIT, DEFAULT_LIMIT),
                RequestParameters.number("offset", offset, 0, MAX_OFFSET, 0),
                StringUtils.hasLength(name) ? name : null,
                exact,
                RequestParameters.choice("state", state, ProcessState.values()));
    }

    ProcessListing run(ActorNode node, List<AbsentLine> absent) {
        ProcessSearch search = name == null ? null : new ProcessSearch(name, node);
        TopProcesses top = new TopProcesses(offset + limit);
        AtomicLong total = new AtomicLong();
        NodeInspector.of(node).forEachProcess(process -> {
            if (matches(process) && (search == null || search.matches(process))) {
                total.setPlain(total.getPlain() + 1);
                top.offer(sort.score(process) + (search != null && search.isExact(process) ? EXACT : 0), process);
            }
        });
        boolean isName = search != null
                && top.inOrder().limit(1).anyMatch(first -> first.name() != null && search.isExact(first));
        return new ProcessListing(
                total.getPlain(),
                top.inOrder().skip(offset).map(ProcessListing.Line::of).toList(),
                absent.stream()
                        .filter(line -> state == null && (exact == null || exact.equals(line.name())))
                        .filter(line -> search == null || search.isIn(line.name()))
                        .toList(),
                search == null || isName ? List.of() : search.keysOnOtherNodes());
    }

    private boolean matches(ProcessInfo process) {
        return (state == null || process.state() == state)
                && (exact == null || exact.equals(process.name()) || exact.equals(process.key()));
    }

    enum Sort {
        PID,
        MAILBOX,
        MESSAGES,
        SENT,
        RUNNING;

        long score(ProcessInfo process) {
            return TopProcesses.scoreOf(
                    process,
                    switch (this) {
                        case PID -> 0;
                        case MAILBOX -> process.mailboxSize();
                        case MESSAGES -> process.messages();
                        case SENT -> process.sent();
                        case RUNNING -> process.runningNanos();
                    });
        }
    }
}
