! Adds up the numbers typed, and writes each total to a file that it keeps open.
let totals = create("/totals")
let total := 0
while ~eof do
begin
    total := total + readi
    let rest = read.a.line
    xor image total by 20 of on onto limit screen at 20, 100
    output totals, total : 1, "'n"
    flush(totals)
    write "total ", total : 1, "'n"
end
