package io.actorboot.internal.context;

import static java.util.Objects.requireNonNull;

import io.actorboot.DeadLetter;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.spi.HostedActor;
import java.util.concurrent.RejectedExecutionException;

/**
 * Code that runs as a callback of a process. It often carries a reply, so it is delivered even when the mailbox is
 * full.
 */
final class ExecutorTask extends SystemMessage {

    private final Runnable code;

    private ExecutorTask(Runnable code) {
        super(Kind.DIRECT, code);
        this.code = code;
    }

    static void submit(LocalProcess process, Runnable code) {
        if (!MessageDelivery.force(process, Lane.MAIN, new ExecutorTask(requireNonNull(code, "task")), null)) {
            process.runtime.deadLetters.record(code, null, process.self.address(), DeadLetter.Reason.NO_SUCH_ACTOR);
            throw new RejectedExecutionException(process + " has ended with " + process.exitStatus());
        }
    }

    @Override
    protected void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
        receiver.turn().countHandled();
        if (receiver.actor() instanceof HostedActor hosted) {
            hosted.onTask(receiver.context, code);
        } else {
            code.run();
        }
    }
}
