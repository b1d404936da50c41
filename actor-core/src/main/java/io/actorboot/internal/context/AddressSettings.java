package io.actorboot.internal.context;

import io.actorboot.ActorRef;
import io.actorboot.ProcessAddresses;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.Mdc;
import io.actorboot.internal.process.Naming;
import io.actorboot.internal.process.Ref;
import java.util.Optional;

/** The part of a context that deals with the process's name and aliases. */
record AddressSettings(LocalProcess process) implements ProcessAddresses {

    @Override
    public Optional<String> name() {
        return Optional.ofNullable(process.checkInCallback().name());
    }

    @Override
    public ActorRef register(String name) {
        process.checkActive("take a name");
        if (process.name() != null) {
            throw new IllegalStateException(
                    process + " cannot also be called '" + name + "'. Drop its name first, or make an alias.");
        }
        if (process.runtime.hooks != null) {
            process.runtime.hooks.registering(process, name);
        }
        Ref named = Naming.register(process, name, null);
        Mdc.refresh(process);
        return named;
    }

    @Override
    public void unregister() {
        process.checkActive("drop its name");
        Naming.unregister(process);
        Mdc.refresh(process);
    }

    @Override
    public ActorRef createAlias() {
        process.checkActive("make an alias");
        if (process.runtime.hooks != null) {
            process.runtime.hooks.registering(process, "alias");
        }
        return Naming.createAlias(process);
    }

    @Override
    public void dropAlias(ActorRef alias) {
        Naming.dropAlias(process.checkActive("drop an alias"), Ref.of(alias));
    }
}
