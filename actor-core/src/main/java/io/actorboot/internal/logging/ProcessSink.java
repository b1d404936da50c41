package io.actorboot.internal.logging;

import io.actorboot.DeadLetter;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.log.LogEntry;
import io.actorboot.log.LogSink;
import java.util.Optional;

/** Delivers log entries to a process's log queue. */
record ProcessSink(LocalProcess process) implements LogSink {

    @Override
    public void write(LogEntry entry) {
        LocalProcess writer = LocalProcess.runningOn(Runner.current());
        Envelope cause = writer == null ? null : writer.currentEnvelope();
        // A sink gets no entry of its own, and no entry that was written while another sink handled an entry. Otherwise
        // entries could circle for ever.
        if (writer == process
                || (cause != null && cause.message() instanceof Line)
                || entry.origin().equals(Optional.of(process.self.address()))
                || process.isEnding()) {
            return;
        }
        DeliveryResult result = process.mailbox.offer(Lane.LOG, new Envelope(new Line(entry), null, null));
        if (result.isAccepted()) {
            process.wake(Runner.current());
        } else if (result == DeliveryResult.FULL) {
            process.runtime.deadLetters.record(entry, null, process.self.address(), DeadLetter.Reason.MAILBOX_FULL);
        }
    }

    private static final class Line extends SystemMessage {

        private final LogEntry entry;

        Line(LogEntry entry) {
            super(Kind.DIRECT, entry);
            this.entry = entry;
        }

        @Override
        protected void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
            receiver.turn().countHandled();
            receiver.actor().onLog(receiver.context, entry);
            Dispatch.deadLetterIfUnhandled(receiver, envelope);
        }
    }
}
