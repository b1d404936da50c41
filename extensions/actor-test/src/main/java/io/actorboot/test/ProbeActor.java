package io.actorboot.test;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Event;
import io.actorboot.Reply;
import io.actorboot.Request;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.ProcessSpi;
import java.util.Queue;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The actor behind a {@link TestProbe}. It puts everything that it receives into the probe's inbox.
 *
 * @param component the component name that the process is counted under
 * @param actorClass the class of the component that the probe replaces, or else {@link TestProbe}
 * @param topics the topics that the process subscribes to
 * @param inbox the probe's inbox
 */
record ProbeActor(String component, Class<?> actorClass, Set<String> topics, Queue<Received> inbox)
        implements HostedActor {

    @Override
    public void onStart(ActorContext ctx) {
        topics.forEach(topic -> ProcessSpi.of(ctx).follow(ctx.node().topic(topic)));
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        inbox.add(new Received(Invocation.forTest(message), ctx.sender(), null));
    }

    @Override
    public @Nullable Object onCall(ActorContext ctx, Object request) {
        if (request instanceof RunCode command) {
            return command.run(ctx);
        }
        inbox.add(new Received(Invocation.forTest(request), ctx.sender(), ctx.deferReply()));
        return null;
    }

    @Override
    public @Nullable Object onContract(ActorContext ctx, ContractCall call) {
        // The outbox also sends methods that are not marked as one-way.
        if (ProcessSpi.of(ctx).handling().returnsReply()) {
            return onCall(ctx, call);
        }
        onMessage(ctx, call);
        return null;
    }

    @Override
    public void onEvent(ActorContext ctx, Event event) {
        onMessage(ctx, event);
    }

    /** A received message with its sender and, for a call, the handle to reply through. */
    record Received(
            Object message, ActorRef sender, @Nullable Reply reply) {}

    /** Asks the probe to run code inside its process. The request is not recorded as an effect. */
    record RunCode(Function<ActorContext, Object> code) implements Request<RunResult> {
        RunResult run(ActorContext ctx) {
            try {
                return new RunResult(code.apply(ctx), null);
            } catch (RuntimeException e) {
                return new RunResult(null, e);
            }
        }
    }

    /** What the code of a {@link RunCode} returned or threw. */
    record RunResult(@Nullable Object value, @Nullable RuntimeException failure) {}
}
