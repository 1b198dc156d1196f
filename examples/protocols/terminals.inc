# What the three local networks share (Sauer and MacNair 1983, chapter 6). Half of the messages go to
# a distant host and half to another terminal, whose user thinks before replying. A network adds the
# steps `send`, for terminals, and `send_back`, for the host, and leads on to `received`.
param users value=10
param host value=users+1
variable from scope=job
variable to scope=job
variable bits scope=job

queue people discipline=delay
queue long_haul discipline=delay
queue trip tokens=inf
chain terminals population=users start=think

# A job's number is that of its terminal.
step think queue=people service=exp(10s) next=ask
step ask allocate=trip assign=from:job,to:if(integer(0,1),host,mod(job+integer(0,users-2),users)+1),bits:exp(800bit) next=send
step received next=done:to==job,remote:to==host,local
step remote assign=from:host,to:job,bits:exp(800bit) queue=long_haul service=exp(1.5s) next=send_back
step local assign=from:to,to:job,bits:exp(800bit) queue=people service=exp(10s) next=send
step done release=trip next=think
