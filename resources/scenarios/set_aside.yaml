description: Each region must leave 10 per cent of its arable land idle.
set_aside: 10
