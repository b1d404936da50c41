package io.actorboot.spring.internal.actuator;

import io.actorboot.spi.inspect.ActorHistory;
import io.actorboot.spring.internal.tree.AbsentComponents;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A component or a supervisor that has no process.
 *
 * @param mailbox how many messages are kept for its next process
 * @param startsWith the supervisor or the application that has ended too, and that starts it
 */
public record AbsentLine(
        String name, int mailbox, int restarts, @Nullable String startsWith, HistoryReport.@Nullable Exit lastExit) {

    static List<AbsentLine> allOf(ActorLifecycle lifecycle) {
        return lifecycle.absentComponents().list().stream().map(AbsentLine::of).toList();
    }

    private static AbsentLine of(AbsentComponents.Absent absent) {
        Optional<ActorHistory> history = Optional.ofNullable(absent.history());
        return new AbsentLine(
                absent.name(),
                absent.waiting(),
                history.map(ActorHistory::restarts).orElse(0),
                absent.startsWith().equals(absent.name()) ? null : absent.startsWith(),
                history.map(ActorHistory::lastExit).map(HistoryReport.Exit::of).orElse(null));
    }
}
