package io.actorboot.spring.internal.transaction;

import io.actorboot.spi.HostedActor;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.SendGate;
import io.actorboot.spi.SendGate.Effect;
import java.io.IOException;
import java.sql.SQLException;
import java.sql.SQLRecoverableException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reports the commits that have failed in a way that leaves their outcome unknown, and makes their sends dead letters.
 *
 * <p>A manager's own report is not enough. JPA's manager reports a rollback when the connection is lost in the commit,
 * and an unknown outcome when an entity is not valid. So a failed commit is kept until its callback ends, and the
 * callback's exception decides.
 */
public final class FailedCommits {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Component");
    private static final ThreadLocal<@Nullable List<Failed>> OF_CALLBACK = new ThreadLocal<>();

    /** While it is zero, the end of a callback need not look at its thread. */
    private static final AtomicInteger UNREPORTED = new AtomicInteger();

    private FailedCommits() {}

    static void add(List<Effect> effects, boolean isReportedUnknown) {
        List<Failed> failed = OF_CALLBACK.get();
        if (failed == null) {
            failed = new ArrayList<>();
            OF_CALLBACK.set(failed);
            UNREPORTED.incrementAndGet();
        }
        failed.add(new Failed(effects, isReportedUnknown));
    }

    /** Is called with the exception that has ended the handler, or with null if the handler has returned. */
    public static void report(@Nullable Throwable failure) {
        List<Failed> failed = UNREPORTED.get() == 0 ? null : OF_CALLBACK.get();
        if (failed == null) {
            return;
        }
        OF_CALLBACK.remove();
        UNREPORTED.decrementAndGet();
        List<Throwable> causes = Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(16)
                .toList();
        boolean isLost = causes.stream().anyMatch(FailedCommits::isLostConnection);
        boolean isRefused = causes.stream().anyMatch(FailedCommits::isRefusal);
        failed.stream()
                .filter(commit -> isLost || (commit.isReportedUnknown() && !isRefused))
                .forEach(commit -> reportUnknown(commit.effects()));
    }

    private static boolean isLostConnection(Throwable cause) {
        return cause instanceof IOException || cause instanceof SQLRecoverableException || hasState(cause, "08", "57P");
    }

    private static boolean isRefusal(Throwable cause) {
        return cause.getClass().getName().equals("jakarta.persistence.RollbackException")
                || hasState(cause, "23", "40");
    }

    private static boolean hasState(Throwable cause, String... prefixes) {
        return cause instanceof SQLException sql
                && Stream.of(prefixes).anyMatch(String.valueOf(sql.getSQLState())::startsWith);
    }

    private static void reportUnknown(List<Effect> effects) {
        ProcessSpi process = ProcessSpi.current();
        if (process == null || !(process.actor() instanceof HostedActor actor)) {
            return;
        }
        List<Effect> sends = effects.stream()
                .filter(effect -> effect.kind() == SendGate.Kind.SEND || effect.kind() == SendGate.Kind.PUBLISH)
                .toList();
        LOG.error(
                "The outcome of a transaction of '{}' is unknown, because its commit has had no answer. Its writes may"
                        + " have been stored. The messages and events that it has sent are dead letters: {}. Use the"
                        + " outbox for messages that must follow the writes.",
                actor.component(),
                sends.size());
        sends.forEach(process::lostInCommit);
    }

    private record Failed(List<Effect> effects, boolean isReportedUnknown) {}
}
