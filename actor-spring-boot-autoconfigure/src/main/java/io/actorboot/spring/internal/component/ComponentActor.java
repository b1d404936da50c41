package io.actorboot.spring.internal.component;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.UnhandledRequestException;
import io.actorboot.cron.CronTick;
import io.actorboot.log.LogEntry;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.SendGate;
import io.actorboot.spring.internal.component.ComponentInvocation.Kind;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.Handler;
import io.actorboot.spring.internal.handler.HandlerTable;
import io.actorboot.spring.internal.transaction.FailedCommits;
import io.actorboot.spring.internal.transaction.TransactionGate;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.ClassUtils;

/**
 * The actor that runs one process of a component. It owns the bean and selects the handler for each message. Every
 * callback then becomes one {@link ComponentInvocation}, which reaches the bean through the {@link InterceptorChain}.
 */
final class ComponentActor implements HostedActor {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Component");
    static final boolean HAS_TRANSACTIONS = ClassUtils.isPresent(
            "org.springframework.transaction.support.TransactionSynchronizationManager",
            ComponentActor.class.getClassLoader());

    private final BeanComponent component;
    private final ActorClass type;
    private final InterceptorChain chain;
    private final @Nullable SendGate gate;

    private @Nullable NodeSpi node;
    private @Nullable Object bean;
    private @Nullable ProcessGuard guard;

    /** Caches the last selected one-way handler, because the next message often has the same class. */
    private @Nullable Class<?> lastType;

    private @Nullable Handler lastHandler;

    /** Whether no interceptor has anything to do for that class, so that its messages need no invocation object. */
    private boolean skipsChain;

    ComponentActor(BeanComponent component) {
        this.component = component;
        this.type = component.definition().actorClass();
        UnaryOperator<InterceptorChain> own = component.processInterceptor().get();
        this.chain = own == null ? component.interceptors() : own.apply(component.interceptors());
        this.gate = chain instanceof SendGate ownGate ? ownGate : HAS_TRANSACTIONS ? TransactionGate.INSTANCE : null;
    }

    @Override
    public void onStart(ActorContext ctx) throws Exception {
        node = NodeSpi.of(ctx.node());
        boolean isWorker = component.poolSize() > 0;
        boolean countsForHealth = isWorker
                || (component.definition().startsWithApplication()
                        && ctx.addresses().name().equals(Optional.of(component.name())));
        if (!isWorker) {
            component.subscribe(ctx);
        }
        Throwable failure = null;
        try {
            bean = component.newBean();
            guard = ProcessGuard.install(bean, ProcessSpi.of(ctx));
            invoke(Kind.START, ctx, null, null);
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
        if (message.getClass() != lastType) {
            selectAndInvoke(ctx, message);
        } else if (skipsChain) {
            invokeDirectly(ctx, message);
        } else {
            invoke(Kind.MESSAGE, ctx, lastHandler, message);
        }
    }

    private void invokeDirectly(ActorContext ctx, Object message) throws Exception {
        Exception failure = null;
        try {
            requireNonNull(lastHandler).invoke(requireNonNull(bean), message, ctx);
        } catch (Exception e) {
            failure = e;
            throw e;
        } finally {
            FailedCommits.report(failure);
        }
    }

    private void selectAndInvoke(ActorContext ctx, Object message) throws Exception {
        Handler scheduled = message instanceof CronTick tick ? component.handlerOf(tick) : null;
        if (scheduled != null) {
            invoke(Kind.MESSAGE, ctx, scheduled, message);
            return;
        }
        List<Handler> best = type.messages().select(message.getClass());
        if (best.size() == 1 && !(message instanceof CronTick)) { // a tick's handler depends on its job
            lastType = message.getClass();
            lastHandler = best.getFirst();
            skipsChain = guard == null && chain.hasNothingToDo(lastHandler, lastType);
        }
        invokeBest(Kind.MESSAGE, ctx, best, message);
    }

    @Override
    public void onEvent(ActorContext ctx, Event event) throws Exception {
        invokeBest(Kind.EVENT, ctx, type.triggers().select(event, ctx.node().name()), event);
    }

    @Override
    public void onLog(ActorContext ctx, LogEntry entry) throws Exception {
        invoke(Kind.LOG, ctx, null, entry);
    }

    @Override
    public void onTask(ActorContext ctx, Runnable task) throws Exception {
        invoke(Kind.TASK, ctx, null, task);
    }

    @Override
    public @Nullable Object onCall(ActorContext ctx, Object request) throws Exception {
        return invokeBest(Kind.CALL, ctx, type.calls().select(request.getClass()), request);
    }

    @Override
    public @Nullable Object onContract(ActorContext ctx, ContractCall call) throws Exception {
        if (!call.isImplementedBy(bean)) {
            ctx.unhandled();
            return null;
        }
        return invoke(Kind.CONTRACT, ctx, null, call);
    }

    @Override
    @SuppressWarnings("unchecked") // the result of every INSPECT invocation
    public Map<String, String> onInspect(ActorContext ctx) {
        try {
            return (Map<String, String>) requireNonNull(invoke(Kind.INSPECT, ctx, null, null));
        } catch (RuntimeException e) {
            throw e;
        } catch (Exception e) {
            throw new UndeclaredThrowableException(e, e.toString());
        }
    }

    @Override
    public void onStop(ActorContext ctx, ExitStatus status) throws Exception {
        invoke(Kind.STOP, ctx, null, status);
    }

    /** If several handlers fit equally well, the message is rejected and does not reach the bean. */
    private @Nullable Object invokeBest(Kind kind, ActorContext ctx, List<Handler> best, Object message)
            throws Exception {
        if (best.size() <= 1) {
            return invoke(kind, ctx, best.isEmpty() ? null : best.getFirst(), message);
        }
        Object payload = kind == Kind.EVENT ? ((Event) message).payload() : message;
        String problem = HandlerTable.ambiguity(payload.getClass(), best) + " Add a handler for exactly that type.";
        LOG.error(problem);
        ProcessSpi.of(ctx).reject(new UnhandledRequestException(problem));
        return null;
    }

    private @Nullable Object invoke(Kind kind, ActorContext ctx, @Nullable Handler handler, @Nullable Object message)
            throws Exception {
        Exception failure = null;
        try {
            return chain.proceed(new ComponentInvocation(
                    kind, ctx, requireNonNull(node), requireNonNull(bean), guard, handler, message));
        } catch (Exception e) {
            failure = e;
            throw e;
        } finally {
            FailedCommits.report(failure);
        }
    }

    @Override
    public void dispose() {
        if (bean != null) {
            component.destroy(bean);
        }
    }

    @Override
    public @Nullable SendGate gate() {
        return gate;
    }

    @Override
    public String component() {
        return component.name();
    }

    @Override
    public Class<?> actorClass() {
        return type.type();
    }
}
