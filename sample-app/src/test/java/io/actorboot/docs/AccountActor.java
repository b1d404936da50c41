package io.actorboot.docs;

import io.actorboot.ActorContext;
import io.actorboot.CallRejectedException;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnStart;

@ActorComponent(name = "account", instances = Instances.PER_KEY)
class AccountActor implements Account {
    private long balance;
    private boolean frozen;

    @OnStart
    void load(ActorContext ctx) {
        ctx.log().info("Account {} is in use", ctx.key()); // load its state here
    }

    @Override
    public long deposit(long cents) {
        if (frozen) {
            throw new CallRejectedException("the account is frozen");
        }
        balance += cents;
        return balance;
    }

    @Override
    public void freeze() {
        frozen = true;
    }
}
