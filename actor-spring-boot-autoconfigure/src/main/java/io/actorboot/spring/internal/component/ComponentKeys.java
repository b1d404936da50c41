package io.actorboot.spring.internal.component;

import io.actorboot.ActorRef;
import io.actorboot.spring.KeyedActors;

/** The {@link KeyedActors} bean for one contract of a keyed component. */
record ComponentKeys<C>(ActorRef component, Class<C> contract) implements KeyedActors<C> {

    @Override
    public C get(String key) {
        return contract == ActorRef.class ? contract.cast(ref(key)) : ref(key).as(contract);
    }

    @Override
    public ActorRef ref(String key) {
        return component.forKey(key);
    }
}
