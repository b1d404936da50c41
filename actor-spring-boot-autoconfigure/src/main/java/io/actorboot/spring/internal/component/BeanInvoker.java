package io.actorboot.spring.internal.component;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.log.LogEntry;
import io.actorboot.spi.ContractCall;
import io.actorboot.spring.internal.component.ComponentInvocation.Kind;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.Handler;
import io.actorboot.spring.internal.handler.HttpMethods;
import io.actorboot.spring.web.HttpCall;
import io.actorboot.spring.web.WebWorker;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The end of the interceptor chain, and the only class that calls a component's bean. A message for which no annotated
 * handler was selected goes to the bean's own {@link Actor} callback, or to the default of that callback.
 */
record BeanInvoker(ActorClass type) implements InterceptorChain {

    private static final Actor DEFAULTS = new Actor() {};

    @Override
    public @Nullable Object proceed(ComponentInvocation invocation) throws Exception {
        Handler handler = invocation.handler();
        Object bean = invocation.bean();
        Object message = invocation.message();
        ActorContext ctx = invocation.context();
        if (handler == null) {
            return invokeCallback(invocation.kind(), bean, message, ctx);
        }
        return invocation.kind() == Kind.EVENT && message instanceof Event event
                ? handler.invoke(bean, event.payload(), ctx, event)
                : handler.invoke(bean, message, ctx);
    }

    private @Nullable Object invokeCallback(Kind kind, Object bean, @Nullable Object message, ActorContext ctx)
            throws Exception {
        switch (kind) {
            case START -> start(bean, ctx);
            case MESSAGE -> asActor(bean).onMessage(ctx, requireNonNull(message));
            case EVENT -> asActor(bean).onEvent(ctx, (Event) requireNonNull(message));
            case LOG -> asActor(bean).onLog(ctx, (LogEntry) requireNonNull(message));
            case TASK -> ((Runnable) requireNonNull(message)).run();
            case STOP -> stop(bean, (ExitStatus) requireNonNull(message), ctx);
            case CALL -> {
                return call(bean, requireNonNull(message), ctx);
            }
            case CONTRACT -> {
                return ((ContractCall) requireNonNull(message)).invokeOn(bean);
            }
            case INSPECT -> {
                return inspect(bean, ctx);
            }
        }
        return null;
    }

    private void start(Object bean, ActorContext ctx) throws Exception {
        asActor(bean).onStart(ctx);
        for (Handler handler : type.onStart()) {
            handler.invoke(bean, null, ctx);
        }
    }

    private static @Nullable Object call(Object bean, Object request, ActorContext ctx) throws Exception {
        // WebWorker.onCall would call get, post and the others on "this", and so bypass the bean's proxy.
        return bean instanceof WebWorker worker && request instanceof HttpCall call
                ? HttpMethods.dispatch(worker, call)
                : asActor(bean).onCall(ctx, request);
    }

    private Map<String, String> inspect(Object bean, ActorContext ctx) throws Exception {
        Map<String, String> entries = new LinkedHashMap<>(asActor(bean).onInspect(ctx));
        for (Handler handler : type.onInspect()) {
            if (handler.invoke(bean, null, ctx) instanceof Map<?, ?> more) {
                more.forEach((key, value) -> entries.put(String.valueOf(key), String.valueOf(value)));
            }
        }
        return entries;
    }

    private void stop(Object bean, ExitStatus status, ActorContext ctx) throws Exception {
        for (Handler handler : type.onStop()) {
            handler.invoke(bean, status, ctx);
        }
        asActor(bean).onStop(ctx, status);
    }

    private static Actor asActor(Object bean) {
        return bean instanceof Actor actor ? actor : DEFAULTS;
    }
}
