package io.actorboot.test;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Event;
import io.actorboot.OneWay;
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
 * One process of a probe. It puts whatever it gets into the probe's inbox.
 *
 * @param component the name that it is counted under
 * @param actorClass that of the component in whose place it is, or else {@link TestProbe}
 * @param topics those that it follows
 * @param inbox the probe's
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
        if (!call.method().isAnnotationPresent(OneWay.class)) {
            return onCall(ctx, call);
        }
        onMessage(ctx, call);
        return null;
    }

    @Override
    public void onEvent(ActorContext ctx, Event event) {
        onMessage(ctx, event);
    }

    /** A message with who sent it and, for a call, the way to answer. */
    record Received(
            Object message, ActorRef sender, @Nullable Reply reply) {}

    /** What the test has a probe do as a process. It is no effect. */
    record RunCode(Function<ActorContext, Object> code) implements Request<RunResult> {
        RunResult run(ActorContext ctx) {
            try {
                return new RunResult(code.apply(ctx), null);
            } catch (RuntimeException e) {
                return new RunResult(null, e);
            }
        }
    }

    /** What an errand returned or threw. */
    record RunResult(@Nullable Object value, @Nullable RuntimeException failure) {}
}
