package io.actorboot.spring.internal.component;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.UnhandledRequestException;
import io.actorboot.cron.CronTick;
import io.actorboot.io.Connected;
import io.actorboot.log.LogEntry;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.SendGate;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.Handler;
import io.actorboot.spring.internal.handler.HandlerTable;
import io.actorboot.spring.internal.handler.HttpMethods;
import io.actorboot.spring.web.HttpCall;
import io.actorboot.spring.web.WebWorker;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.ClassUtils;

/** One process of a component. It owns the bean, and takes each message to it through its proxy. */
final class ComponentActor implements HostedActor {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Component");
    private static final boolean HAS_TRANSACTIONS = ClassUtils.isPresent(
            "org.springframework.transaction.support.TransactionSynchronizationManager",
            ComponentActor.class.getClassLoader());
    private static final Actor DEFAULTS = new Actor() {};

    private final BeanComponent component;
    private final ActorClass type;
    private @Nullable NodeSpi node;
    private @Nullable Object bean;

    /** The bean if it implements {@link Actor}: it gets what no annotated handler takes. */
    private Actor rest = DEFAULTS;

    /** The last choice among the one-way handlers, which is often the next one too. */
    private @Nullable Class<?> lastType;

    private @Nullable Handler lastHandler;

    ComponentActor(BeanComponent component) {
        this.component = component;
        this.type = component.definition().actorClass();
    }

    @Override
    public void onStart(ActorContext ctx) throws Exception {

        node = NodeSpi.of(ctx.node());
        boolean isWorker = component.poolSize() > 0;
        boolean countsForHealth = isWorker
                || (component.definition().startsByItself()
                        && ctx.addresses().name().equals(Optional.of(component.name())));
        if (!isWorker) {
            component.subscribe(ctx);
        }
        Throwable failure = null;
        try {
            Object made = component.newBean();
            bean = made;
            rest = made instanceof Actor actor ? actor : DEFAULTS;
            rest.onStart(ctx);
            for (Handler handler : type.onStart()) {
                handler.invoke(made, null, ctx);
            }
        } catch (Exception | Error e) {
            failure = e;
            throw e;
        } finally {
            if (countsForHealth) {
                component.startFailure().set(failure);
            }
        }
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) throws Exception {
        Handler same = lastHandler;
        if (same != null && message.getClass() == lastType) {
            same.invoke(bean(), message, ctx);
        } else {
            choose(ctx, message);
        }
    }

    private void choose(ActorContext ctx, Object message) throws Exception {
        Handler scheduled = message instanceof CronTick tick ? component.handlerOf(tick) : null;
        List<Handler> best =
                scheduled != null ? List.of(scheduled) : type.messages().select(message.getClass());
        if (best.isEmpty()) {
            rest.onMessage(ctx, message);
        } else if (best.size() > 1) {
            rejectAmbiguous(ctx, message, best);
        } else if (message instanceof Connected) {
            // The one message whose sender waits, and can be told no.
            answer(ctx, best.getFirst().rejectsWith(), () -> best.getFirst().invoke(bean(), message, ctx));
        } else if (best.getFirst().answers()) {
            answerNobody(ctx, message, best.getFirst());
        } else {
            lastType = message.getClass();
            lastHandler = message instanceof CronTick ? null : best.getFirst();
            best.getFirst().invoke(bean(), message, ctx);
        }
    }

    private void answerNobody(ActorContext ctx, Object request, Handler handler) throws Exception {
        ProcessSpi.of(ctx).dropReply();
        Object reply = answer(ctx, handler.rejectsWith(), () -> handler.invoke(bean(), request, ctx));
        if (reply instanceof CompletionStage<?> stage) {
            var unused = stage.exceptionally(failure -> {
                LOG.warn("The stage that {} returned failed, and no caller is there to tell", handler, failure);
                return null;
            });
        }
    }

    @Override
    public void onEvent(ActorContext ctx, Event event) throws Exception {
        List<Handler> best = type.triggers().select(event, ctx.node().name());
        if (best.isEmpty()) {
            rest.onEvent(ctx, event);
        } else if (best.size() > 1) {
            rejectAmbiguous(ctx, event.payload(), best);
        } else {
            best.getFirst().invoke(bean(), event.payload(), ctx, event);
        }
    }

    @Override
    public void onLog(ActorContext ctx, LogEntry entry) throws Exception {
        rest.onLog(ctx, entry);
    }

    @Override
    public @Nullable Object onCall(ActorContext ctx, Object request) throws Exception {
        List<Handler> best = type.calls().select(request.getClass());
        if (best.size() > 1) {
            rejectAmbiguous(ctx, request, best);
            return null;
        }
        if (best.isEmpty()) {
            // Not through the worker's own onCall, from which its methods would be reached around their proxy.
            return answer(
                    ctx,
                    List.of(),
                    () -> rest instanceof WebWorker worker && request instanceof HttpCall call
                            ? HttpMethods.dispatch(worker, call)
                            : rest.onCall(ctx, request));
        }
        Handler handler = best.getFirst();
        return answer(ctx, handler.rejectsWith(), () -> handler.invoke(bean(), request, ctx));
    }

    @Override
    public @Nullable Object onContract(ActorContext ctx, ContractCall call) throws Exception {
        if (!call.fits(bean)) {
            ctx.unhandled();
            return null;
        }
        try {
            Object reply = call.invokeOn(bean());
            return reply == null ? null : staged(reply, () -> rejectionsOf(call));
        } catch (RuntimeException thrown) {
            return reject(ctx, thrown, rejectionsOf(call));
        }
    }

    private List<Class<? extends RuntimeException>> rejectionsOf(ContractCall call) {
        return type.contractRejections().getOrDefault(call.method(), List.of());
    }

    private @Nullable Object answer(
            ActorContext ctx, List<Class<? extends RuntimeException>> rejectsWith, Callable<@Nullable Object> handler)
            throws Exception {
        try {
            return staged(handler.call(), () -> rejectsWith);
        } catch (RuntimeException thrown) {
            return reject(ctx, thrown, rejectsWith);
        }
    }

    /** A Mono is subscribed to now, while the sender's security context is still on the thread. */
    private @Nullable Object staged(
            @Nullable Object reply, Supplier<List<Class<? extends RuntimeException>>> rejectsWith) {
        return requireNonNull(node).asStage(reply) instanceof CompletionStage<?> stage
                ? stage.whenComplete((value, failure) -> Rejections.markIfIncluded(failure, rejectsWith.get()))
                : reply;
    }

    /** Throws whatever is not a rejection. */
    private static @Nullable Object reject(
            ActorContext ctx, RuntimeException thrown, List<Class<? extends RuntimeException>> rejectsWith) {
        if (!Rejections.include(thrown, rejectsWith)) {
            throw thrown;
        }
        Rejections.markUnlessKnown(thrown);
        ProcessSpi.of(ctx).reject(thrown);
        return null;
    }

    private static void rejectAmbiguous(ActorContext ctx, Object message, List<Handler> tied) {
        String problem = HandlerTable.ambiguity(message.getClass(), tied) + " Add a handler for exactly that type.";
        LOG.error(problem);
        ProcessSpi.of(ctx).reject(new UnhandledRequestException(problem));
    }

    @Override
    public Map<String, String> onInspect(ActorContext ctx) {
        try {
            Map<String, String> entries = new LinkedHashMap<>(rest.onInspect(ctx));
            for (Handler handler : type.onInspect()) {
                if (handler.invoke(bean(), null, ctx) instanceof Map<?, ?> more) {
                    more.forEach((key, value) -> entries.put(String.valueOf(key), String.valueOf(value)));
                }
            }
            return entries;
        } catch (RuntimeException e) {
            throw e;
        } catch (Exception e) {
            throw new UndeclaredThrowableException(e, e.toString());
        }
    }

    @Override
    public void onStop(ActorContext ctx, ExitStatus status) throws Exception {
        for (Handler handler : type.onStop()) {
            handler.invoke(bean(), status, ctx);
        }
        rest.onStop(ctx, status);
    }

    @Override
    public void dispose() {
        if (bean != null) {
            component.destroy(bean);
        }
    }

    @Override
    public @Nullable SendGate gate() {
        return HAS_TRANSACTIONS ? TransactionGate.INSTANCE : null;
    }

    @Override
    public String component() {
        return component.name();
    }

    @Override
    public Class<?> actorClass() {
        return type.type();
    }

    private Object bean() {
        return requireNonNull(bean);
    }
}
