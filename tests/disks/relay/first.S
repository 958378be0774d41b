! The head of a pipeline of five languages. Each stage works on a number, and passes it on.
let log = create("/first.log")
let row := 700
while ~eof do
begin
    let number := readi
    let rest = read.a.line
    for step = 1 to 500000 do number := (number * 31 + step) rem 10007
    row := row - 30
    xor image 20 + number rem 500 by 20 of on onto limit screen at 20, row
    tek.line(0, 0, number rem 1000, row)
    output log, number, "'n"
    write number, "'n"
end
close(log)
