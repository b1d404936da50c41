package io.actorboot.docs;

import io.actorboot.CallRejectedException;
import io.actorboot.durable.Durable;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;

@ActorComponent(name = "gift-card", instances = Instances.PER_KEY)
class GiftCardActor implements GiftCard {
    @Durable
    private long balance = 5_000; // no lock and no save method

    @Override
    public long charge(long cents) {
        if (cents > balance) {
            throw new CallRejectedException("only " + balance + " cents are left");
        }
        balance -= cents;
        return balance; // the caller gets this after the commit
    }
}
