package io.actorboot.testing;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.Request;
import io.actorboot.SpawnOptions;
import io.actorboot.log.LogEntry;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** An actor that runs the code that it is sent, records every other message, and echoes every other call. */
public class Puppet implements Actor {

    public final BlockingQueue<Object> received = new LinkedBlockingQueue<>();
    public final List<ExitStatus> stops = new CopyOnWriteArrayList<>();
    public volatile ActorRef ref;
    volatile Runnable beforeLooking = () -> {};

    @Override
    public void onMessage(ActorContext ctx, Object message) throws Exception {
        if (message instanceof Action action) {
            action.run(ctx);
        } else {
            received.add(message);
        }
    }

    @Override
    public void onEvent(ActorContext ctx, Event event) throws Exception {
        onMessage(ctx, event.payload() instanceof Action ? event.payload() : event);
    }

    @Override
    public void onLog(ActorContext ctx, LogEntry entry) throws Exception {
        received.add(entry);
    }

    @Override
    public Object onCall(ActorContext ctx, Object request) throws Exception {
        return request instanceof Question<?> question ? question.answer(ctx) : request;
    }

    @Override
    public void onStop(ActorContext ctx, ExitStatus status) throws Exception {
        stops.add(status);
    }

    public <T> T ask(Question<T> question) {
        return ref.call(question);
    }

    public <T> CompletableFuture<T> askAsync(Question<T> question) {
        return ref.callAsync(question);
    }

    public void run(Action action) {
        ask(ctx -> {
            action.run(ctx);
            return null;
        });
    }

    /** What the action throws inside the process, which lives on. */
    public Throwable thrownBy(Action action) {
        return ask(ctx -> catchThrowable(() -> action.run(ctx)));
    }

    public Puppet child(SpawnOptions options) {
        Puppet child = new Puppet();
        child.ref = ask(ctx -> ctx.spawn(() -> child, options));
        return child;
    }

    public Object next() {
        try {
            return requireNonNull(received.poll(30, TimeUnit.SECONDS), "no message came");
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    /** All that it has received, once it has handled what is queued now. */
    public List<Object> seen() {
        beforeLooking.run();
        run(ctx -> {});
        return List.copyOf(received);
    }

    public static Action crash(String message) {
        return ctx -> {
            throw new IllegalStateException(message);
        };
    }

    public static Question<Object> crashingCall(String message) {
        return ctx -> {
            throw new IllegalStateException(message);
        };
    }

    public static Actor startingWith(Action onStart) {
        return new Puppet() {
            @Override
            public void onStart(ActorContext ctx) throws Exception {
                onStart.run(ctx);
            }
        };
    }

    public static Actor stoppingWith(Action onStop) {
        return new Puppet() {
            @Override
            public void onStop(ActorContext ctx, ExitStatus status) throws Exception {
                onStop.run(ctx);
            }
        };
    }

    public interface Action {
        void run(ActorContext ctx) throws Exception;
    }

    public interface Question<T> extends Request<T> {
        T answer(ActorContext ctx) throws Exception;
    }
}
