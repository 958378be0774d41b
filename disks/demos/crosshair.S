! Drawing with the crosshair. The tube cannot rub out one line, so to take one back the program
! erases the whole screen and writes all the rest again, as every storage-tube program had to.

let instructions = "m move   l line   r rectangle   c circle   u undo   e erase   q quit"
let buttons = "The mouse buttons are l, m and r."

! Each stage of the drawing has a picture of all of it so far, and the place of the pen.
structure stage( cpic so.far ; cint pen.x,pen.y ; cpntr earlier )

let blank = stage( nilpic,512,390,nil )
let now := blank

procedure show( cpic strokes ) ; tek.draw( strokes,0,1023,0,779 )

procedure rewrite
begin
     tek.erase
     tek.text( 36,750,instructions )
     tek.text( 36,726,buttons )
     show( now( so.far ) )
end

procedure add( cpic strokes ; cint x,y )
begin
     show( strokes )
     now := stage( now( so.far ) & strokes,x,y,now )
end

procedure circle( cint x,y ; creal radius -> pic )
begin
     let rim := [ radius,0 ]
     for degrees = 5 to 360 by 5 do rim := rim ^ rotate [ radius,0 ] by degrees
     shift rim by x,y
end

procedure obey( cstring key ; cint x,y )
begin
     let x0 = now( pen.x )
     let y0 = now( pen.y )
     let reach = sqrt( ( x - x0 ) * ( x - x0 ) + ( y - y0 ) * ( y - y0 ) )
     case key of
     "m"     : add( [ x,y ],x,y )
     "l"     : add( [ x0,y0 ] ^ [ x,y ],x,y )
     "r"     : add( [ x0,y0 ] ^ [ x,y0 ] ^ [ x,y ] ^ [ x0,y ] ^ [ x0,y0 ],x,y )
     "c"     : add( circle( x0,y0,reach ),x0,y0 )
     "u"     : if now ~= blank do { now := now( earlier ) ; rewrite }
     "e"     : { now := stage( nilpic,x,y,now ) ; rewrite }
     default : tone( 220,120 )
end

write "Point at the Tektronix tube and strike a key:'n",instructions,"'n"
rewrite
let report := tek.crosshair
while report( crosshair.key ) ~= "q" do
begin
     obey( report( crosshair.key ),report( crosshair.x ),report( crosshair.y ) )
     report := tek.crosshair
end
