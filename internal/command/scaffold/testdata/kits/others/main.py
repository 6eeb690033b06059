import sys
# quench:begin
# quench:end
numbers = (int(word) for line in sys.stdin for word in line.split())
n, room = next(numbers), next(numbers)
for _ in range(n):
    weight = next(numbers)
    load = int(weight + Margin <= room)
    room -= load * weight
    print(load, flush=True)
