package io.actorboot.spring.internal.context;

import io.actorboot.spi.MessageContext;
import io.actorboot.spi.StreamType;
import java.util.Map;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.FlowAdapters;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Lets a {@link Flux}, or any other publisher of Reactive Streams but a {@link Mono}, be streamed between nodes. */
record FluxType(@Nullable MessageContext security) implements StreamType {

    @Override
    public String name() {
        return "flux";
    }

    /** Method security on a {@code Flux} asks for the user when it is subscribed to, and must find the caller. */
    @Override
    public Flow.@Nullable Publisher<?> toFlow(Object reply, Map<String, String> context) {
        return reply instanceof Publisher<?> publisher && !(reply instanceof Mono)
                ? FlowAdapters.toFlowPublisher(Flux.from(publisher)
                        .contextWrite(MonoType.contextOf(security == null ? null : security.restore(context))))
                : null;
    }

    @Override
    public Object fromFlow(Flow.Publisher<?> publisher) {
        return Flux.from(FlowAdapters.toPublisher(publisher));
    }
}
