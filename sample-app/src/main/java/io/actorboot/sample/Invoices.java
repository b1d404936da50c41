package io.actorboot.sample;

import io.actorboot.ActorContract;

@ActorContract
interface Invoices {

    void settle(Auction closed);
}
