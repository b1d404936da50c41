package io.actorboot.internal.process;

import io.actorboot.DeadLetter;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.mailbox.Offer;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.log.LogEntry;
import io.actorboot.log.LogSink;
import java.util.Optional;

/** Takes log entries to a process's log queue. */
record ProcessSink(LocalProcess process) implements LogSink {

    @Override
    public void write(LogEntry entry) {
        LocalProcess writer = LocalProcess.on(Runner.current());
        Envelope cause = writer == null ? null : writer.current();
        // Nor does a line that is about another line go round between two sinks.
        if (writer == process
                || (cause != null && cause.message() instanceof Line)
                || entry.origin().equals(Optional.of(process.self.address()))
                || process.isEnding()) {
            return;
        }
        Offer offer = process.mailbox.offer(Lane.LOG, new Envelope(new Line(entry), null, null));
        if (offer == Offer.QUEUED) {
            process.wake(Runner.current());
        } else if (offer == Offer.FULL) {
            process.runtime.deadLetters.record(entry, null, process.self.address(), DeadLetter.Reason.MAILBOX_FULL);
        }
    }

    private static final class Line extends SystemMessage {

        private final LogEntry entry;

        Line(LogEntry entry) {
            this.entry = entry;
        }

        @Override
        void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
            receiver.turn().handled++;
            receiver.actor().onLog(receiver.context, entry);
            Dispatch.buryIfUnhandled(receiver, envelope);
        }

        @Override
        Object payload() {
            return entry;
        }

        @Override
        boolean matters() {
            return true;
        }
    }
}
