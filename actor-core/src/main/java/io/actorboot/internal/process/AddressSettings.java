package io.actorboot.internal.process;

import io.actorboot.ActorRef;
import io.actorboot.ProcessAddresses;
import java.util.Optional;

/** The part of a context that deals with the process's name and aliases. */
record AddressSettings(ProcessContext context) implements ProcessAddresses {

    @Override
    public Optional<String> name() {
        return Optional.ofNullable(context.owned().name());
    }

    @Override
    public ActorRef register(String name) {
        LocalProcess process = context.active("take a name");
        if (process.name() != null) {
            throw new IllegalStateException(
                    process + " cannot also be called '" + name + "'. Drop its name first, or make an alias.");
        }
        if (process.runtime.taps != null) {
            process.runtime.taps.registering(process, name);
        }
        Ref named = Naming.register(process, name, null);
        Mdc.refresh(process);
        return named;
    }

    @Override
    public void unregister() {
        LocalProcess process = context.active("drop its name");
        Naming.unregister(process);
        Mdc.refresh(process);
    }

    @Override
    public ActorRef createAlias() {
        LocalProcess process = context.active("make an alias");
        if (process.runtime.taps != null) {
            process.runtime.taps.registering(process, "alias");
        }
        return Naming.createAlias(process);
    }

    @Override
    public void dropAlias(ActorRef alias) {
        Naming.dropAlias(context.active("drop an alias"), Ref.of(alias));
    }
}
