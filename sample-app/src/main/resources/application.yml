spring:
  application:
    name: auction-house
  threads:
    virtual:
      enabled: true          # WebFlux then runs controller methods that block off its event loop
  sql:
    init:
      mode: always           # schema.sql is for PostgreSQL too
  jackson:
    deserialization:
      accept-float-as-int: false   # amounts are whole cents
  webflux:
    problemdetails:
      enabled: true

server:
  address: 127.0.0.1

actor:
  node:
    call-timeout: 30s
  supervisors:
    house:
      strategy: rest-for-one       # if "auctions" gives up, the auctioneer restarts too and opens them again
      children: [auctions, auctioneer]
    auctions:                      # the auctioneer adds one child for each open auction
      strategy: one-for-one
      max-restarts: 100
      backoff: { min: 10ms, max: 1s }

management:
  endpoints:
    web:
      exposure:
        include: actors, health, prometheus
